namespace StreamPricer.Actors.Books;

/// <summary>All that another process needs to carry on with one underlying.</summary>
/// <param name="Underlying">Its name.</param>
/// <param name="Time">The time of its newest quote.</param>
/// <param name="Offset">The offset of the last record that changed it.</param>
/// <param name="Heard">When that record was produced.</param>
/// <param name="Gap">Records that it may have missed.</param>
/// <param name="Chain">Its quotes, in <see cref="ChainFormat"/>.</param>
internal sealed record SavedBook(string Underlying, DateTimeOffset Time, long Offset, DateTimeOffset Heard, BookGap? Gap, byte[] Chain)
{
    /// <summary>What its pricer has learnt, in that pricer's own format. Empty if nothing, as in a checkpoint of version 1.</summary>
    public byte[] Memory { get; init; } = [];
}

/// <summary>Records that vanished unread. The book is incomplete until whatever they held would have aged out.</summary>
/// <param name="Before">No lost quote is newer than this.</param>
/// <param name="Bounded">
/// Whether the book's first quote after the gap has been seen, which bounds <paramref name="Before"/> in its own time.
/// </param>
internal readonly record struct BookGap(DateTimeOffset Before, bool Bounded = false);

/// <summary>The books of one partition, as they stand after the same record.</summary>
/// <param name="Books">The books.</param>
/// <param name="LostBefore">When records last vanished unread. Underlyings first seen soon after may have had quotes among them.</param>
internal sealed record SavedPartition(IReadOnlyList<SavedBook> Books, DateTimeOffset? LostBefore = null);
