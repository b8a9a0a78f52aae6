using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;

namespace StreamPricer.Actors.Streams;

/// <summary>What flows into the pricer. Commands travel with the quotes, so each takes effect after exactly the quotes before it.</summary>
internal abstract record PricerInput(int Partition);

/// <summary>Starts a partition from saved books. It publishes nothing until <see cref="StartPublishing"/>.</summary>
/// <param name="Partition">The partition.</param>
/// <param name="Saved">Its books.</param>
/// <param name="Sequence">Numbers its surfaces; without one, each underlying counts from 1.</param>
internal sealed record OpenPartition(int Partition, SavedPartition Saved, SequenceCounter? Sequence) : PricerInput(Partition);

internal sealed record StartPublishing(int Partition) : PricerInput(Partition);

/// <summary>Quotes, gathered by underlying, and the messages among them that could not be read.</summary>
internal sealed record QuoteBatch(int Partition, IReadOnlyList<QuoteRun> Runs, IReadOnlyList<Rejection> Rejections) : PricerInput(Partition)
{
    /// <summary>In a replay, the underlyings whose interval ends with this batch, in the order of their surfaces.</summary>
    public IReadOnlyList<string> Closing { get; init; } = [];
}

/// <summary>Says that records produced before <paramref name="Before"/> vanished unread.</summary>
internal sealed record MarkLoss(int Partition, DateTimeOffset Before) : PricerInput(Partition);

/// <summary>Says which of the partition's underlyings have a book on another partition too.</summary>
/// <param name="Partition">The partition.</param>
/// <param name="Rivals">For each of those, the other book.</param>
/// <param name="Reviewed">The underlyings that were compared.</param>
/// <param name="Known">The underlyings that have a book anywhere.</param>
internal sealed record MarkRivals(
    int Partition, IReadOnlyDictionary<string, Rival> Rivals, IReadOnlySet<string> Reviewed, IReadOnlySet<string> Known)
    : PricerInput(Partition)
{
    public bool IsUnreviewed(string underlying) => Known.Contains(underlying) && !Reviewed.Contains(underlying);
}

/// <summary>Another partition's book of an underlying. Ours is degraded beside it, and silent unless it has had a later quote.</summary>
/// <param name="Partition">Where it is.</param>
/// <param name="Heard">When it last had a quote.</param>
internal sealed record Rival(int Partition, DateTimeOffset Heard)
{
    /// <summary>The offset up to which it has absorbed our book, which is dropped if that is all that it holds.</summary>
    public long? RetireAt { get; init; }
}

/// <summary>Merges another partition's book into this one's of the same underlying, with or without what that has learnt.</summary>
internal sealed record AbsorbBook(int Partition, SavedBook Book, bool TakesMemory) : PricerInput(Partition);

/// <summary>Asks for <see cref="BooksSaved"/>. With <paramref name="Drain"/>, every surface that is due comes out before it.</summary>
internal sealed record SaveBooks(int Partition, bool Drain = false) : PricerInput(Partition)
{
    /// <summary>Lets the asker know its answer.</summary>
    public Guid Id { get; init; }

    /// <summary>The offset of the first record that comes after it, which the source fills in.</summary>
    public long Offset { get; init; }
}

/// <summary>Drops a partition's books. Nothing more of them comes out after <see cref="PartitionClosed"/>.</summary>
internal sealed record ClosePartition(int Partition, bool Lost = false) : PricerInput(Partition);
