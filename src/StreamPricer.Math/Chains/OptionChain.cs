using StreamPricer.Math.Options;

namespace StreamPricer.Math.Chains;

/// <summary>
/// The standing quotes of one underlying, one for each expiry, strike and type. It tracks what changed,
/// so that a refit touches only those expiries. Not thread-safe.
/// </summary>
public sealed class OptionChain
{
    private readonly List<ExpiryQuotes> expiries = [];
    private int lastFound;

    /// <summary>The expiries that have quotes, earliest first.</summary>
    public IReadOnlyList<ExpiryQuotes> Expiries => expiries;

    /// <summary>How many contracts have a quote or a withdrawal.</summary>
    public int Count { get; private set; }

    /// <summary>The underlying's own price, if one stands.</summary>
    public double? Spot { get; private set; }

    /// <summary>When the spot was last quoted or withdrawn.</summary>
    public DateTimeOffset SpotTime { get; private set; } = DateTimeOffset.MinValue;

    /// <summary>The time of the newest option quote that it has ever had.</summary>
    internal DateTimeOffset NewestTime { get; private set; } = DateTimeOffset.MinValue;

    internal SpotHistory Spots { get; } = new();

    /// <summary>Adds or replaces a contract's quote.</summary>
    /// <returns>False, with nothing changed, if a newer quote stands.</returns>
    /// <exception cref="ArgumentOutOfRangeException">The strike is not positive, or a side is negative or not finite.</exception>
    public bool Set(in OptionQuote quote)
    {
        Guard.Positive(quote.Contract.Strike, "strike");
        Guard.NotNegative(quote.Bid, "bid");
        Guard.NotNegative(quote.Ask, "ask");
        int index = IndexOf(quote.Contract.Expiry);
        if (index < 0)
            expiries.Insert(index = ~index, new ExpiryQuotes(quote.Contract.Expiry));

        var expiry = expiries[lastFound = index];
        int before = expiry.Quotes.Length;
        if (!expiry.Set(quote))
            return false;

        Count += expiry.Quotes.Length - before;
        if (quote.Time > NewestTime)
            NewestTime = quote.Time;
        return true;
    }

    /// <summary>Sets the underlying's own price, or withdraws it with null.</summary>
    /// <returns>False, with nothing changed, if a newer spot stands.</returns>
    public bool SetSpot(double? price, DateTimeOffset time)
    {
        if (price is { } given)
            Guard.Positive(given, "spot");
        if (time < SpotTime)
            return false;

        (Spot, SpotTime) = (price, time);
        if (price is null)
            Spots.Clear();
        else
            Spots.Add(new(time.UtcTicks, price.Value));
        if (Spots.IsDueForPruning)
            Spots.Prune(expiries);

        return true;
    }

    /// <summary>The standing quote or withdrawal of a contract, if there is one.</summary>
    public OptionQuote? Find(DateTimeOffset expiry, double strike, OptionType type)
    {
        int expiryIndex = IndexOf(expiry);
        int index = expiryIndex < 0 ? -1 : expiries[expiryIndex].IndexOf(strike, type);
        return index < 0 ? null : expiries[expiryIndex].Quotes[index];
    }

    /// <summary>Removes the series that settle at or before <paramref name="time"/>.</summary>
    /// <returns>How many quotes went.</returns>
    public int RemoveExpired(DateTimeOffset time)
    {
        int before = Count;
        while (expiries.Count > 0 && expiries[0].Expiry <= time)
        {
            Count -= expiries[0].Quotes.Length;
            expiries.RemoveAt(0);
        }

        return before - Count;
    }

    /// <summary>Removes the quotes, the spot among them, stamped at or before <paramref name="time"/>.</summary>
    /// <returns>How many option quotes went.</returns>
    public int RemoveQuotedUpTo(DateTimeOffset time)
    {
        if (SpotTime <= time)
            SetSpot(null, SpotTime);

        int before = Count;
        for (int i = expiries.Count - 1; i >= 0; i--)
        {
            Count -= expiries[i].RemoveQuotedUpTo(time);
            if (expiries[i].Quotes.IsEmpty)
                expiries.RemoveAt(i);
        }

        return before - Count;
    }

    /// <summary>Takes a saved spot, and the earlier ones in any order, in place of its own.</summary>
    internal void RestoreSpots(IEnumerable<SpotPrint> earlier, double? spot, DateTimeOffset time)
    {
        (Spot, SpotTime) = (spot, time);
        Spots.Clear();
        if (spot is not { } price)
            return;
        foreach (var print in earlier.OrderBy(print => print.Ticks))
            Spots.Add(print);

        // Quotes that bear the spot's time, and were sent before it, keep their own.
        Spots.Add(new(Spots.Prints is [.., var last] ? long.Max(time.UtcTicks, last.Ticks + 1) : time.UtcTicks, price));
    }

    private int IndexOf(DateTimeOffset expiry)
    {
        if (lastFound < expiries.Count && expiries[lastFound].Expiry == expiry)
            return lastFound;

        int low = 0, high = expiries.Count - 1;
        while (low <= high)
        {
            int middle = (low + high) >>> 1;
            int order = expiries[middle].Expiry.CompareTo(expiry);
            if (order == 0)
                return middle;
            (low, high) = order < 0 ? (middle + 1, high) : (low, middle - 1);
        }

        return ~low;
    }
}
