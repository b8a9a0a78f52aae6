using StreamPricer.Actors.Books;

namespace StreamPricer.Actors.Streams;

/// <summary>
/// The memories of a partition's released underlyings, which wait for their next quote without an actor.
/// Each is saved with the partition as a book that has no chain.
/// </summary>
internal sealed class Sleepers(IEnumerable<SavedBook> saved)
{
    /// <summary>Longer than any market is closed. A name that is silent for longer has most likely gone for good.</summary>
    private static readonly TimeSpan LongestSleep = TimeSpan.FromDays(30);

    private readonly Dictionary<string, SavedBook> books = saved.Where(IsAsleep).ToDictionary(book => book.Underlying);

    public static bool IsAsleep(SavedBook book) => book.Chain.Length == 0;

    /// <param name="underlying">Its name.</param>
    /// <param name="memory">What it has learnt.</param>
    /// <param name="lastQuote">When it last had a quote, by the wall clock.</param>
    /// <param name="most">How many may sleep. Past that, the one that has slept longest is forgotten.</param>
    public void Add(string underlying, byte[] memory, DateTimeOffset lastQuote, int most)
    {
        if (memory.Length == 0)
            return;
        books[underlying] = new(underlying, Time: default, Offset: -1, lastQuote, Gap: null, Chain: []) { Memory = memory };
        if (books.Count > most)
            books.Remove(books.Values.MinBy(book => book.Heard)!.Underlying);
    }

    public SavedBook? Wake(string underlying) => books.Remove(underlying, out var book) ? book : null;

    /// <summary>Forgets those that have slept too long, and gives the rest.</summary>
    public IEnumerable<SavedBook> Remaining(DateTimeOffset now)
    {
        foreach (var gone in books.Values.Where(book => now - book.Heard > LongestSleep).ToList())
            books.Remove(gone.Underlying);
        return books.Values;
    }
}
