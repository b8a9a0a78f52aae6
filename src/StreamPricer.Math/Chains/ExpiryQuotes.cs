using System.Runtime.InteropServices;

namespace StreamPricer.Math.Chains;

/// <summary>The standing quotes of one expiry of an <see cref="OptionChain"/>.</summary>
public sealed class ExpiryQuotes
{
    private readonly List<OptionQuote> quotes = [];
    private DateTimeOffset oldestBound = DateTimeOffset.MaxValue;
    private int lastSet;

    internal ExpiryQuotes(DateTimeOffset expiry) => Expiry = expiry;

    /// <summary>Quotes that belong to no chain: by strike, all of one moment, and perhaps several of one option.</summary>
    internal ExpiryQuotes(OptionQuote[] sorted) =>
        (Expiry, NewestTime, quotes) = (sorted[0].Contract.Expiry, sorted[0].Time, [.. sorted]);

    /// <summary>The settlement instant.</summary>
    public DateTimeOffset Expiry { get; }

    /// <summary>
    /// The quotes by strike, calls first, valid until the chain next changes.
    /// Withdrawals stay until they age out, so that a late quote cannot undo them.
    /// </summary>
    public ReadOnlySpan<OptionQuote> Quotes => CollectionsMarshal.AsSpan(quotes);

    /// <summary>The time of the newest quote.</summary>
    public DateTimeOffset NewestTime { get; private set; } = DateTimeOffset.MinValue;

    /// <summary>
    /// The spot that stood at <see cref="NewestTime"/>. The surface follows the spot's move from here.
    /// Set it only to restore a saved chain.
    /// </summary>
    public double? ReferenceSpot { get; set; }

    /// <summary>Rises whenever a price or the set of contracts changes.</summary>
    internal long Version { get; private set; }

    /// <summary>The quote's index, or the complement of where it would go.</summary>
    internal int IndexOf(double strike, Options.OptionType type)
    {
        var all = Quotes;

        // Feeds mostly walk a chain in order.
        int next = lastSet + 1;
        if (next < all.Length && all[next].Contract.Strike == strike && all[next].Contract.Type == type)
            return next;

        int low = 0, high = all.Length - 1;
        while (low <= high)
        {
            int middle = (low + high) >>> 1;
            var contract = all[middle].Contract;
            int order = contract.Strike == strike ? contract.Type - type : contract.Strike < strike ? -1 : 1;
            if (order == 0)
                return middle;
            (low, high) = order < 0 ? (middle + 1, high) : (low, middle - 1);
        }

        return ~low;
    }

    internal bool Set(in OptionQuote quote)
    {
        int index = IndexOf(quote.Contract.Strike, quote.Contract.Type);
        if (index < 0)
        {
            quotes.Insert(index = ~index, quote);
            Version++;
        }
        else
        {
            ref var standing = ref CollectionsMarshal.AsSpan(quotes)[index];
            if (quote.Time < standing.Time)
                return false;
            if (quote.Bid != standing.Bid || quote.Ask != standing.Ask || quote.Contract != standing.Contract)
                Version++;
            standing = quote;
        }

        lastSet = index;
        if (quote.Time < oldestBound)
            oldestBound = quote.Time;
        if (quote.Time > NewestTime)
            NewestTime = quote.Time;
        return true;
    }

    internal int RemoveQuotedUpTo(DateTimeOffset time)
    {
        if (oldestBound > time)
            return 0;

        var all = CollectionsMarshal.AsSpan(quotes);
        int kept = 0;
        oldestBound = DateTimeOffset.MaxValue;
        foreach (var quote in all)
        {
            if (quote.Time <= time)
                continue;
            all[kept++] = quote;
            if (quote.Time < oldestBound)
                oldestBound = quote.Time;
        }

        int removed = all.Length - kept;
        quotes.RemoveRange(kept, removed);
        Version += removed;
        return removed;
    }
}
