using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Options;

namespace StreamPricer.Actors.Messages;

/// <summary>A quote that never entered the book.</summary>
/// <param name="Quote">The quote.</param>
/// <param name="Kind">Late, expired or rejected.</param>
/// <param name="Reason">Why.</param>
internal readonly record struct UnusedQuote(Quote Quote, string Kind, string Reason);

/// <summary>The quotes that one book turned away, so that a user can ask why: each contract's last. Any thread may read it.</summary>
internal sealed class UnusedQuotes
{
    /// <summary>A few expiries' worth, and at most some 100 kB an underlying. The contract first turned away longest ago goes.</summary>
    public const int MostKept = 500;

    public const string Rejected = "rejected";

    private readonly Lock gate = new();
    private readonly Dictionary<OptionContract, UnusedQuote> last = [];
    private readonly Queue<OptionContract> order = [];
    private long count;

    /// <summary>How many there have been, kept or not.</summary>
    public long Count => Interlocked.Read(ref count);

    public void AddLate(in Quote quote, bool isTooOld) => Add(
        quote, "late",
        isTooOld ? "it was older than maxQuoteAge, or a night, when it came" : "a newer quote of the same contract had come first");

    public void AddExpired(in Quote quote) => Add(quote, "expired", "its series had settled");

    public void AddRejected(in Quote quote, string reason) => Add(quote, Rejected, reason);

    public UnusedQuote[] ToArray()
    {
        lock (gate)
            return [.. last.Values];
    }

    private void Add(in Quote quote, string kind, string reason)
    {
        Interlocked.Increment(ref count);
        var key = quote.Contract ?? default;
        lock (gate)
        {
            if (!last.ContainsKey(key))
                order.Enqueue(key);
            last[key] = new(quote, kind, reason);
            if (order.Count > MostKept)
                last.Remove(order.Dequeue());
        }
    }
}
