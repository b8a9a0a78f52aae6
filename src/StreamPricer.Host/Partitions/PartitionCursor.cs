using Akka.Actor;
using StreamPricer.Actors.Streams;

namespace StreamPricer.Host.Partitions;

/// <summary>How far one partition has been read. The intake's thread writes it, and any thread may read it.</summary>
/// <param name="partition">The partition.</param>
/// <param name="start">Where it starts, and the end of the log at the take-over. Books that stop short of that are half restored.</param>
/// <param name="owner">Told <see cref="CaughtUp"/> once, and <see cref="ReadMuch"/> each time.</param>
/// <param name="muchBytes">How much is much.</param>
internal sealed class PartitionCursor(int partition, PartitionStart start, IActorRef owner, long muchBytes)
{
    private long next = start.Offset;
    private long untoldBytes;
    private bool hasCaughtUp;

    public int Partition { get; } = partition;

    public QuoteBatcher Batcher { get; } = new(partition);

    /// <summary>The offset of the record that is due.</summary>
    public long Next => Volatile.Read(ref next);

    public bool IsStopped { get; set; }

    /// <summary>Whether records have vanished since the last one read.</summary>
    public bool HasGap { get; set; } = start.HasGap;

    public void MoveTo(long offset, int size, bool atEnd)
    {
        Volatile.Write(ref next, offset);
        if (!hasCaughtUp && (atEnd || offset >= start.End))
        {
            hasCaughtUp = true;
            owner.Tell(new CaughtUp(this));
        }

        if ((untoldBytes += size) < muchBytes)
            return;
        untoldBytes = 0;
        owner.Tell(new ReadMuch());
    }
}
