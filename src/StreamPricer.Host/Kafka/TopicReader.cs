using Confluent.Kafka;
using StreamPricer.Host.Logging;

namespace StreamPricer.Host.Kafka;

/// <summary>Reads every partition of a topic outside any group, waiting for the brokers whenever they are away.</summary>
internal sealed class TopicReader(KafkaClients clients, string topic, Offset start)
{
    private const int PollMilliseconds = 100;

    private static readonly TimeSpan LayoutInterval = TimeSpan.FromSeconds(30);

    private readonly Dictionary<int, long> expected = [];
    private readonly Dictionary<int, long> unreachedEnds = [];
    private readonly Throttle errors = new();
    private int partitions;

    public bool HasConnected => partitions > 0;

    /// <summary>Whether every record that the topic held at the start has been given. It turns true with a null.</summary>
    public bool HasCaughtUp { get; private set; }

    /// <summary>Told the partition, and the first and last offset, of records that vanished before they could be read.</summary>
    public Action<int, long, long>? OnLost { get; init; }

    /// <summary>The records, and a null whenever there are none for the moment. It ends on cancellation.</summary>
    public IEnumerable<ConsumeResult<byte[]?, byte[]?>?> Read(CancellationToken cancellation)
    {
        using var probe = new ClusterProbe(clients);
        try
        {
            probe.WaitFor([topic], cancellation);
        }
        catch (OperationCanceledException)
        {
            yield break;
        }

        using var consumer = clients.Reader(throughRetention: true);
        var retention = new Retention(consumer, topic);
        long lookedAt = 0;
        while (!cancellation.IsCancellationRequested)
        {
            ConsumeResult<byte[]?, byte[]?>? record = null;
            try
            {
                if (partitions == 0 || TimeProvider.System.GetElapsedTime(lookedAt) > LayoutInterval)
                {
                    lookedAt = TimeProvider.System.GetTimestamp();
                    AssignNewAsync(consumer, probe).GetAwaiter().GetResult();
                }

                record = Track(retention, retention.Consume(PollMilliseconds));
            }
            catch (KafkaException failure) when (!failure.Error.IsFatal)
            {
                if (errors.Allows())
                    clients.Log.WaitingForKafka(failure.Message);
                if (!HasConnected)
                    cancellation.WaitHandle.WaitOne(PollMilliseconds);
            }

            yield return record;
            if (HasCaughtUp || !HasConnected || unreachedEnds.Count > 0)
                continue;
            HasCaughtUp = true;
            yield return null;
        }
    }

    private async Task AssignNewAsync(IConsumer<byte[]?, byte[]?> consumer, ClusterProbe probe)
    {
        int count = await probe.PartitionsAsync(topic);
        int[] added = [.. Enumerable.Range(partitions, int.Max(0, count - partitions))];
        if (!HasConnected)
        {
            // The end-of-partition event needs an empty fetch, and Kafka holds a fetch until the next record: a busy one has none.
            var held = await Task.WhenAll(added.Select(partition => probe.HeldAsync(topic, partition)));
            foreach (int partition in added.Where(partition => start != Offset.End && held[partition].End > held[partition].Start))
                unreachedEnds[partition] = held[partition].End;
            consumer.IncrementalAssign(
                added.Select(partition => new TopicPartitionOffset(topic, partition, start == Offset.End ? held[partition].End : start)));
        }
        else if (added.Length > 0)
        {
            consumer.IncrementalAssign(added.Select(partition => new TopicPartitionOffset(topic, partition, Offset.Beginning)));
        }

        partitions += added.Length;
    }

    private ConsumeResult<byte[]?, byte[]?>? Track(Retention retention, ConsumeResult<byte[]?, byte[]?>? record)
    {
        if (record is null)
            return null;
        if (expected.TryGetValue(record.Partition, out long next) && retention.Lost(record, next))
            OnLost?.Invoke(record.Partition, next, record.Offset - 1);
        expected[record.Partition] = record.IsPartitionEOF ? record.Offset : record.Offset + 1;

        // The last offset may be a transaction's marker, which is never delivered: then the event or a later record comes.
        if (record.IsPartitionEOF || record.Offset + 1 >= unreachedEnds.GetValueOrDefault(record.Partition))
            unreachedEnds.Remove(record.Partition);
        return record.IsPartitionEOF ? null : record;
    }
}
