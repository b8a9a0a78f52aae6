using System.Diagnostics;
using Confluent.Kafka;
using StreamPricer.Actors.Quotes;

namespace StreamPricer.Host.Kafka;

/// <summary>
/// Keeps a feed from outrunning the embedded broker, which silently drops a partition's oldest records. It holds the feed back to the
/// pricers' committed offsets for as long as those move, and notices any record that is dropped before a commit covers it.
/// </summary>
internal sealed class FeedGuard(KafkaClients clients) : IDisposable
{
    /// <summary>A pricer on the embedded broker commits after this much, so that a feed does not wait for the checkpoint's time.</summary>
    public const int BytesPerCommit = EmbeddedBroker.PartitionBytes * 2 / 5;

    // Before compression, and with room for what is sent between two looks.
    private const int MostUnreadBytes = EmbeddedBroker.PartitionBytes * 3 / 5;

    private static readonly TimeSpan WaitForFirstCommit = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan WaitForNextCommit = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(20);

    private readonly IConsumer<byte[]?, byte[]?> consumer = clients.Reader();
    private readonly string topic = clients.Settings.Topics.Quotes;
    private readonly Dictionary<int, Queue<(long Offset, int Bytes)>> unread = [];
    private readonly Lock counting = new();
    private bool gaveUp;

    /// <summary>Whether the group has ever committed, so that there is a pricer to lose quotes.</summary>
    public bool HasReaders { get; private set; }

    public long LostMessages { get; private set; }

    public void OnDelivered(SourcePosition position, int bytes)
    {
        lock (counting)
        {
            unread.TryAdd(position.Partition, []);
            unread[position.Partition].Enqueue((position.Offset, bytes));
        }
    }

    /// <summary>Returns when there is room for more, or when nobody is reading.</summary>
    public void WaitForRoom(CancellationToken cancellation)
    {
        var stalled = Stopwatch.StartNew();
        while (IsCrowded())
        {
            if (Look())
            {
                gaveUp = false;
                stalled.Restart();
            }
            else if (gaveUp |= stalled.Elapsed > (HasReaders ? WaitForNextCommit : WaitForFirstCommit))
            {
                return;
            }
            else
            {
                cancellation.WaitHandle.WaitOne(LookInterval);
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }

    /// <summary>Strikes off what has been committed, then counts what has been dropped.</summary>
    /// <returns>Whether the pricers have moved on.</returns>
    public bool Look()
    {
        TopicPartition[] partitions;
        lock (counting)
            partitions = [.. unread.Keys.Select(partition => new TopicPartition(topic, partition))];

        bool moved = false;
        foreach (var committed in partitions.Length == 0 ? [] : consumer.Committed(partitions, WaitForNextCommit))
        {
            HasReaders |= !committed.Offset.IsSpecial;
            moved |= StrikeOff(committed.Partition, committed.Offset) > 0;
            LostMessages += StrikeOff(committed.Partition, consumer.QueryWatermarkOffsets(committed.TopicPartition, WaitForNextCommit).Low);
        }

        return moved;
    }

    public void Dispose() => consumer.Dispose();

    private bool IsCrowded()
    {
        lock (counting)
            return unread.Values.Any(messages => messages.Sum(message => (long)message.Bytes) > MostUnreadBytes);
    }

    private int StrikeOff(int partition, long before)
    {
        lock (counting)
        {
            int count = 0;
            for (var messages = unread[partition]; messages.TryPeek(out var oldest) && oldest.Offset < before; count++)
                messages.Dequeue();
            return count;
        }
    }
}
