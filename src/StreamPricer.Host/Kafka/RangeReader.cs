using Confluent.Kafka;
using RangeCall = StreamPricer.Host.Kafka.Call<
    StreamPricer.Host.Kafka.LogRange, System.Collections.Generic.List<Confluent.Kafka.ConsumeResult<byte[]?, byte[]?>>>;

namespace StreamPricer.Host.Kafka;

/// <summary>The records from <paramref name="Start"/> up to <paramref name="End"/> that are <paramref name="Wanted"/>.</summary>
internal sealed record LogRange(int Partition, long Start, long End, Func<ConsumeResult<byte[]?, byte[]?>, bool> Wanted);

/// <summary>Reads stretches of a topic. Those asked for at about the same time share their fetches.</summary>
internal sealed class RangeReader : IDisposable
{
    // Stretches of one partition that start this close are read in one pass, which costs less than a round trip for each.
    private const int NearRecords = 128;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly string topic;
    private readonly IConsumer<byte[]?, byte[]?> consumer;
    private readonly BlockingCalls<LogRange, List<ConsumeResult<byte[]?, byte[]?>>> calls;

    public RangeReader(KafkaClients clients, string topic) => (this.topic, consumer, calls) = (topic, clients.BulkReader(), new(ReadAll));

    /// <exception cref="KafkaException">The brokers did not answer, or refused.</exception>
    public Task<List<ConsumeResult<byte[]?, byte[]?>>> ReadAsync(LogRange range) => calls.CallAsync(range);

    public void Dispose()
    {
        calls.Dispose();
        consumer.Dispose();
    }

    private void ReadAll(IReadOnlyList<RangeCall> asked)
    {
        try
        {
            while (asked.Where(call => !call.Task.IsCompleted).ToList() is { Count: > 0 } left)
                Read(left.GroupBy(call => call.Request.Partition).ToDictionary(same => same.Key, same => new Pass([.. same])));
        }
        catch (KafkaException failure)
        {
            throw new KafkaException(new Error(failure.Error.Code, $"the topic {topic} cannot be read ({failure.Message})"));
        }
    }

    private void Read(Dictionary<int, Pass> passes)
    {
        consumer.IncrementalAssign(passes.Select(pass => new TopicPartitionOffset(topic, pass.Key, pass.Value.Start)));
        try
        {
            while (passes.Count > 0)
            {
                var record = consumer.Consume(Patience) ?? throw new KafkaException(ErrorCode.Local_TimedOut);
                if (!passes.TryGetValue(record.Partition, out var pass) || pass.Take(record))
                    continue;
                passes.Remove(record.Partition);
                consumer.IncrementalUnassign([new TopicPartition(topic, record.Partition)]);
            }
        }
        finally
        {
            consumer.IncrementalUnassign(passes.Keys.Select(partition => new TopicPartition(topic, partition)));
        }
    }

    /// <summary>One run through a partition, for the stretch that starts first and those near it.</summary>
    private sealed class Pass
    {
        private readonly Dictionary<RangeCall, List<ConsumeResult<byte[]?, byte[]?>>> found;
        private readonly long end;

        public Pass(List<RangeCall> calls)
        {
            Start = calls.Min(call => call.Request.Start);
            found = calls.Where(call => call.Request.Start - Start <= NearRecords)
                .ToDictionary(call => call, _ => new List<ConsumeResult<byte[]?, byte[]?>>());
            end = found.Keys.Max(call => call.Request.End);
        }

        public long Start { get; }

        /// <returns>Whether more is wanted.</returns>
        public bool Take(ConsumeResult<byte[]?, byte[]?> record)
        {
            bool isLast = record.IsPartitionEOF || record.Offset + 1 >= end;
            foreach (var (call, records) in found)
            {
                var range = call.Request;
                if (!record.IsPartitionEOF && record.Offset >= range.Start && record.Offset < range.End && range.Wanted(record))
                    records.Add(record);
                if (isLast)
                    call.SetResult(records);
            }

            return !isLast;
        }
    }
}
