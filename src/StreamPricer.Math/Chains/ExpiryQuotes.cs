using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Calibration;

namespace StreamPricer.Math.Chains;

/// <summary>The standing quotes of one expiry of an <see cref="OptionChain"/>.</summary>
public sealed class ExpiryQuotes
{
    /// <summary>More than any number of quotes can take calmly.</summary>
    private const double Upheaval = 1000;

    private readonly List<OptionQuote> quotes = [];

    /// <summary>The low bits of the version at which each quote last changed.</summary>
    private int[] stamps = [];

    /// <summary>The version at which quotes last came or went, so that their places changed.</summary>
    private long reordered;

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
    public DateTimeOffset NewestTime { get; internal set; } = DateTimeOffset.MinValue;

    /// <summary>The spot that goes with these prices, if there is one.</summary>
    internal double? Spot { get; set; }

    /// <summary>How far the log spot has moved since these prices.</summary>
    internal double LogMove { get; set; }

    /// <summary>The relative error of the vols that comes of prices that were restated, and not quoted.</summary>
    internal double Unrest { get; set; }

    /// <summary>The share of the spreads that comes of that doubt, on average.</summary>
    internal double Blur { get; set; }

    /// <summary>The places of the quotes whose earlier prices stand in for them, since they leapt alone.</summary>
    internal List<int> Held => field ??= [];

    /// <summary>Rises whenever a quote or the set of contracts changes. In a copy, a new time alone is no change.</summary>
    internal long Version { get; private set; }

    /// <summary>How far the prices have moved in all: the sum of each side's changes, in spreads.</summary>
    internal double Travel { get; private set; }

    /// <summary>Whether the prices have moved too little to be worth a fit, since <see cref="Travel"/> was some amount.</summary>
    internal bool IsCalmSince(double travel, Leeway leeway) => leeway.At(Blur).Absorbs(Travel - travel, quotes.Count);

    /// <summary>Lists the places of the quotes that have changed since a version.</summary>
    /// <returns>How many have; null if quotes have come or gone.</returns>
    internal int? ChangedSince(long version, Span<int> places)
    {
        if (version < reordered)
            return null;
        int count = 0;
        var known = stamps.AsSpan(0, int.Min(stamps.Length, quotes.Count));
        for (int i = 0; i < known.Length; i++)
        {
            if (unchecked(known[i] - (int)version) > 0)
                places[count++] = i;
        }

        return count;
    }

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
            NoteReordering();
        }
        else
        {
            ref var standing = ref CollectionsMarshal.AsSpan(quotes)[index];
            if (quote.Time < standing.Time)
                return false;
            if (quote.Time != standing.Time || !HaveSamePrices(standing, quote))
                NoteChange(index);
            standing = quote;
        }

        lastSet = index;
        if (quote.Time < oldestBound)
            oldestBound = quote.Time;
        if (quote.Time > NewestTime)
            NewestTime = quote.Time;
        return true;
    }

    /// <summary>Makes it a copy of other quotes of the expiry.</summary>
    internal void Copy(ExpiryQuotes other)
    {
        quotes.Clear();
        quotes.AddRange(other.Quotes);
        NewestTime = other.NewestTime;
        NoteReordering();
    }

    /// <summary>Gives a copy's option other prices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Replace(int index, in OptionQuote quote)
    {
        ref var standing = ref CollectionsMarshal.AsSpan(quotes)[index];
        if (!HaveSamePrices(standing, quote))
        {
            NoteChange(index);
            Travel += Distance(standing, quote);
        }

        standing = quote;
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
        if (removed > 0)
            NoteReordering();
        return removed;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Distance(in OptionQuote from, in OptionQuote to)
    {
        double spread = double.MinNative(from.Ask - from.Bid, to.Ask - to.Bid);
        return spread > 0 && from.Bid > 0 == to.Bid > 0 && AreAlike(from.Contract, to.Contract)
            ? double.MinNative((double.Abs(to.Bid - from.Bid) + double.Abs(to.Ask - from.Ask)) / spread, Upheaval)
            : Upheaval;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HaveSamePrices(in OptionQuote one, in OptionQuote other) =>
        one.Bid == other.Bid && one.Ask == other.Ask && AreAlike(one.Contract, other.Contract);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreAlike(in Options.OptionContract one, in Options.OptionContract other) =>
        one.Exercise == other.Exercise && one.Premium == other.Premium;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteChange(int index)
    {
        if (stamps.Length < quotes.Count)
            Array.Resize(ref stamps, quotes.Capacity);
        stamps[index] = unchecked((int)++Version);
    }

    private void NoteReordering() => (reordered, Travel) = (++Version, Travel + Upheaval);
}
