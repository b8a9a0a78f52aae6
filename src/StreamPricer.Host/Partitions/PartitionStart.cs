using Microsoft.Extensions.Logging;
using StreamPricer.Host.Checkpoints;

namespace StreamPricer.Host.Partitions;

/// <summary>What Kafka holds of a partition when it is taken over.</summary>
/// <param name="Layout">The topics.</param>
/// <param name="Committed">The group's offset; negative if it has none.</param>
/// <param name="Restored">The checkpoint.</param>
/// <param name="Start">The offset of the oldest quote.</param>
/// <param name="End">The end of the quotes.</param>
internal sealed record PartitionFound(TopicLayout Layout, long Committed, Restored Restored, long Start, long End);

/// <summary>Where a new owner of a partition starts to read.</summary>
/// <param name="Offset">The first record to read.</param>
/// <param name="End">The end of the log at the take-over.</param>
/// <param name="HasGap">Whether the books lack records before it. The intake finds for itself a gap that opens after it.</param>
internal sealed record PartitionStart(long Offset, long End, bool HasGap)
{
    /// <summary>At the last sound checkpoint, or else at the oldest quote still held. It logs whatever is amiss.</summary>
    /// <param name="partition">The partition.</param>
    /// <param name="found">What Kafka holds.</param>
    /// <param name="skipsBacklog">Whether, with no checkpoint, the user wants only new quotes.</param>
    /// <param name="log">The log.</param>
    public static PartitionStart Choose(int partition, PartitionFound found, bool skipsBacklog, ILogger log)
    {
        var restored = found.Restored;
        if (restored is { TopicIsNew: true, Offset: null })
            log.TopicMadeAnew(partition);
        else if (found.Committed >= 0 && (restored.Offset ?? -1) < found.Committed)
            log.CheckpointMissing(partition, found.Committed, restored.Fault ?? "none was found");

        long offset = restored.Offset ?? (skipsBacklog ? found.End : found.Start);
        if (offset > found.End)
        {
            log.LogReset(partition, offset, found.Start);
            offset = found.Start;
        }

        if (restored.Offset is null && offset > 0)
            log.StartsMidway(partition, offset);
        log.Restored(partition, restored.Books.Books.Count, offset, found.End);
        return new PartitionStart(offset, found.End, HasGap: offset != (restored.Offset ?? 0));
    }
}
