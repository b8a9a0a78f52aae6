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

    /// <param name="released">The book, whose quotes are all too old to keep.</param>
    /// <param name="most">How many may sleep. Past that, the one that has slept longest is forgotten.</param>
    public void Add(SavedBook? released, int most)
    {
        if (released is not { Memory.Length: > 0 })
            return;
        books[released.Underlying] = released with { Chain = [], Gap = null };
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
