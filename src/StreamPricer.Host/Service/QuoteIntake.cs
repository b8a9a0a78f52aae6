using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Threading.Channels;
using Confluent.Kafka;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Streams;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Decoders;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Partitions;

namespace StreamPricer.Host.Service;

/// <summary>
/// The graph's source: one thread that polls the quote topic, decodes and batches. It blocks while the graph has no room, which
/// never costs the instance its place in the group, since <see cref="GroupMember"/> holds that. Requests from other threads run on
/// it between records, so each enters the graph at a known offset.
/// </summary>
internal sealed class QuoteIntake(KafkaClients clients, ServiceMetrics metrics, Func<bool> mayRead) : IQuoteIntake
{
    private const int PollMilliseconds = 10;
    private const int QuotesPerFlush = 2048;
    private const int BytesPerFlush = 1 << 20;

    private readonly Channel<PricerInput> inputs = Channel.CreateBounded<PricerInput>(new BoundedChannelOptions(2) { SingleWriter = true });
    private readonly ConcurrentQueue<PricerInput> requests = new();
    private readonly Dictionary<int, PartitionCursor> cursors = [];
    private readonly IQuoteDecoder decoder = QuoteDecoders.Create(clients.Settings.QuoteFormat, clients.Settings.Conventions);
    private readonly IConsumer<byte[]?, byte[]?> consumer = clients.Reader(throughRetention: true);
    private readonly string topic = clients.Settings.Topics.Quotes;
    private readonly List<Quote> quotes = [];
    private readonly List<QuoteRejection> faults = [];
    private readonly Throttle errors = new();
    private volatile PartitionCursor[] reading = [];
    private CancellationToken stop;
    private int unflushedQuotes;
    private int unflushedBytes;

    public ChannelReader<PricerInput> Inputs => inputs.Reader;

    /// <summary>The partitions that are open. Any thread may ask.</summary>
    public IReadOnlyList<PartitionCursor> Reading => reading;

    private Retention Retention => field ??= new Retention(consumer, topic);

    /// <summary>Polls until cancelled.</summary>
    public void Run(CancellationToken cancellation)
    {
        stop = cancellation;
        try
        {
            while (!stop.IsCancellationRequested)
            {
                while (requests.TryDequeue(out var request))
                {
                    Flush();
                    Serve(request);
                }

                if (!mayRead())
                    stop.WaitHandle.WaitOne(PollMilliseconds);
                else if (!Poll() || unflushedQuotes >= QuotesPerFlush || unflushedBytes >= BytesPerFlush)
                    Flush();
            }
        }
        finally
        {
            inputs.Writer.TryComplete();
            consumer.Dispose();
        }
    }

    public void Open(PartitionCursor cursor, OpenPartition open) => requests.Enqueue(new Opening(cursor, open));

    public void Post(PricerInput input) => requests.Enqueue(input);

    public void StopReading(int partition) => requests.Enqueue(new Stopping(partition));

    private void Serve(PricerInput request)
    {
        if (request is Opening(var opened, var open))
        {
            cursors.Add(opened.Partition, opened);
            reading = [.. cursors.Values];
            Emit(open);
            consumer.IncrementalAssign([new TopicPartitionOffset(topic, opened.Partition, opened.Next)]);
            if (!opened.HasGap)
                opened.MoveTo(opened.Next, 0, atEnd: false);
            return;
        }

        if (!cursors.TryGetValue(request.Partition, out var cursor))
            return;
        if (request is Stopping or ClosePartition && !cursor.IsStopped)
        {
            cursor.IsStopped = true;
            consumer.IncrementalUnassign([new TopicPartition(topic, cursor.Partition)]);
        }

        if (request is ClosePartition && cursors.Remove(cursor.Partition))
            reading = [.. cursors.Values];
        if (request is not Stopping)
            Emit(request is SaveBooks save ? save with { Offset = cursor.Next } : request);
    }

    /// <returns>Whether more may be waiting.</returns>
    private bool Poll()
    {
        try
        {
            if (Retention.Consume(unflushedQuotes + unflushedBytes > 0 ? 0 : PollMilliseconds) is not { } record)
                return false;
            if (cursors.TryGetValue(record.Partition, out var cursor) && !cursor.IsStopped)
                Take(record, cursor);
        }
        catch (ConsumeException failure) when (!failure.Error.IsFatal)
        {
            if (errors.Allows())
                clients.Log.ClientError(failure.Error.Reason);

            // librdkafka steps over a batch that it cannot unpack.
            bool skipped = failure.Error.Code is ErrorCode.Local_BadCompression or ErrorCode.Local_BadMsg or ErrorCode.Local_NotImplemented;
            if (skipped && cursors.TryGetValue(failure.ConsumerRecord.Partition, out var cursor))
                cursor.HasGap = true;
        }

        return true;
    }

    private void Take(ConsumeResult<byte[]?, byte[]?> record, PartitionCursor cursor)
    {
        var now = DateTimeOffset.UtcNow;
        var sent = record.Message?.Timestamp.UnixTimestampMs is > 0 and var stamp && stamp < now.ToUnixTimeMilliseconds()
            ? DateTimeOffset.FromUnixTimeMilliseconds(stamp)
            : now;
        if (record.Offset != cursor.Next || cursor.HasGap)
            NoteGap(record, cursor, sent);
        if (record.Message is not { } message)
        {
            cursor.MoveTo(record.Offset, 0, atEnd: true);
            return;
        }

        var source = new QuoteMessage(new SourcePosition(cursor.Partition, record.Offset), sent, message.Key, message.Value);
        decoder.Decode(message.Value, quotes, faults);
        foreach (ref readonly var quote in CollectionsMarshal.AsSpan(quotes))
            cursor.Batcher.Add(quote, source);
        foreach (var fault in faults)
            cursor.Batcher.Add(new Rejection(fault.Reason, fault.ToString()) { Message = source });

        int size = message.Value?.Length ?? 0;
        (unflushedQuotes, unflushedBytes) = (unflushedQuotes + quotes.Count + faults.Count, unflushedBytes + size);
        quotes.Clear();
        faults.Clear();
        cursor.MoveTo(record.Offset + 1, size, atEnd: false);
    }

    private void NoteGap(ConsumeResult<byte[]?, byte[]?> record, PartitionCursor cursor, DateTimeOffset sent)
    {
        if (record.Offset < cursor.Next)
        {
            clients.Log.LogReset(cursor.Partition, cursor.Next, record.Offset);
        }
        else if (Retention.Lost(record, cursor.Next))
        {
            clients.Log.RecordsLost(topic, cursor.Partition, cursor.Next, record.Offset - 1);
            metrics.CountLoss(record.Offset - cursor.Next);
        }
        else if (!cursor.HasGap)
        {
            return;
        }

        cursor.HasGap = false;
        Flush();
        Emit(new MarkLoss(cursor.Partition, sent));
    }

    private void Flush()
    {
        if (unflushedQuotes + unflushedBytes == 0)
            return;
        (unflushedQuotes, unflushedBytes) = (0, 0);
        foreach (var cursor in cursors.Values.Where(cursor => !cursor.Batcher.IsEmpty))
            Emit(cursor.Batcher.Take());
    }

    private void Emit(PricerInput input)
    {
        if (!inputs.Writer.TryWrite(input))
            inputs.Writer.WriteAsync(input, stop).AsTask().GetAwaiter().GetResult();
    }

    private sealed record Opening(PartitionCursor Cursor, OpenPartition Open) : PricerInput(Cursor.Partition);

    private sealed record Stopping(int Partition) : PricerInput(Partition);
}
