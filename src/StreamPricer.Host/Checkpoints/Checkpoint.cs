using StreamPricer.Actors.Books;

namespace StreamPricer.Host.Checkpoints;

/// <summary>A checkpoint that is to be written. <see cref="CheckpointManifest"/> explains the fields.</summary>
internal sealed record Checkpoint(
    SavedPartition Books, long Offset, long Sequence, DateTimeOffset Time, string? TopicId, IReadOnlyDictionary<string, BookTrace> Traces);

/// <summary>What other partitions' owners need to know of a book, should its underlying turn up on theirs.</summary>
/// <param name="Since">About when it began, or the oldest book that it has absorbed.</param>
/// <param name="Partitions">How many partitions the quote topic had when it began.</param>
/// <param name="Heard">When the last record that changed it was produced.</param>
/// <param name="Offset">The offset of that record.</param>
internal sealed record BookTrace(DateTimeOffset Since, int Partitions, DateTimeOffset Heard, long Offset)
{
    /// <summary>For each other partition whose book has been merged into this, that book's <see cref="Offset"/> at the time.</summary>
    public IReadOnlyDictionary<int, long>? Absorbed { get; init; }

    public bool HasAbsorbed(int partition, BookTrace other) => Absorbed?.GetValueOrDefault(partition, long.MinValue) >= other.Offset;
}

/// <summary>What a new owner finds.</summary>
/// <param name="Manifest">That of the checkpoint to go on from; null if there is no sound one.</param>
/// <param name="Books">Its books, or none.</param>
/// <param name="Sequence">The highest sequence that any owner has claimed.</param>
internal sealed record Restored(CheckpointManifest? Manifest, SavedPartition Books, long Sequence)
{
    public static Restored Nothing { get; } = new(null, new SavedPartition([]), 0);

    /// <summary>Where to go on reading; null if there is no sound checkpoint.</summary>
    public long? Offset => Manifest?.Offset;

    /// <summary>Why a newer checkpoint was passed over.</summary>
    public string? Fault { get; init; }

    /// <summary>Whether checkpoints of an earlier quote topic of the same name were passed over.</summary>
    public bool TopicIsNew { get; init; }
}
