using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration;

/// <summary>
/// Keeps contracts from before a split out of a fit. Their parity places the underlying at a multiple of its price.
/// A dividend or a borrow moves every later forward, and a futures curve moves by steps; a stale series leaps away from
/// expiries that lie flat beside the spot. A tick costs one pass over the expiries that changed.
/// </summary>
/// <param name="separateFutures">Whether each expiry has its own future. Futures do not split, and nothing is screened.</param>
internal sealed class SplitScreen(bool separateFutures)
{
    /// <summary>Within this ratio two levels are the same price, but for carry and the moves between their quotes.</summary>
    private const double Flat = 1.1;

    /// <summary>Where less confirms it, a leap must look like 2-for-1, after the price has moved by an eighth since.</summary>
    private const double PlainSplit = 1.75;

    /// <summary>Where least confirms it, a leap must look like 3-for-1: more than between any two months of a futures curve.</summary>
    private const double LargeSplit = 2.75;

    /// <summary>The yearly rates at which a forward may rise by interest, and fall by borrow, without its being a leap.</summary>
    private const double HighestRate = 0.1, HighestBorrow = 1;

    private readonly List<double> scratch = [];
    private readonly List<OmittedExpiry> omitted = [];
    private List<Series> series = [], spare = [];
    private OptionChain? screened;

    /// <summary>The chain itself, or, if it has stale contracts, a copy in which they are withdrawn.</summary>
    public OptionChain Apply(OptionChain chain, DateTimeOffset time)
    {
        omitted.Clear();
        if (separateFutures)
            return chain;

        Follow(chain, time);
        if (!HasLeap(chain.Spot) || !Judge(chain.Spot))
        {
            screened = null;
            series.ForEach(static each => each.Forget());
            return chain;
        }

        screened ??= new OptionChain();
        if (!TryCopy(chain, screened))
        {
            series.ForEach(static each => each.Forget());
            TryCopy(chain, screened = new OptionChain());
        }

        return screened;
    }

    /// <summary>The expiries that the last <see cref="Apply"/> left out whole, in order among those that the fit did.</summary>
    public OmittedExpiry[] OmittedWith(IEnumerable<OmittedExpiry> others) =>
        omitted.Count == 0 ? [.. others] : [.. omitted.Concat(others).OrderBy(static each => each.Expiry)];

    /// <summary>The quotes that the last <see cref="Apply"/> took out of an expiry that also has live ones, or null.</summary>
    public IReadOnlyList<Outlier>? StaleIn(DateTimeOffset expiry)
    {
        for (int i = 0; screened is not null && i < series.Count; i++)
        {
            if (series[i].Source.Expiry == expiry)
                return series[i].Stale;
        }

        return null;
    }

    private static string Reason(double stale, double live) => FormattableString.Invariant(
        $"from before a split: parity puts the underlying near {Rounded(stale)}, and the rest of the market near {Rounded(live)}");

    private static double Rounded(double level) => double.Round(level, int.Clamp(2 - (int)double.Floor(double.Log10(level)), 0, 15));

    /// <summary>How far a level lies from an earlier one, beyond what carry could explain.</summary>
    private static double Leap(double level, double earlier, double years) =>
        level > earlier ? level / earlier / double.Exp(HighestRate * years) : earlier / level / double.Exp(HighestBorrow * years);

    private void Follow(OptionChain chain, DateTimeOffset time)
    {
        (series, spare) = (spare, series);
        series.Clear();
        for (int i = 0, known = 0; i < chain.Expiries.Count; i++)
        {
            var source = chain.Expiries[i];
            while (known < spare.Count && spare[known].Source.Expiry < source.Expiry)
                known++;
            if (source.Expiry <= time)
                continue;
            var each = known < spare.Count && spare[known].Source == source ? spare[known] : new Series(source);
            if (!source.IsCalmSince(each.ReadStir))
                (each.ReadStir, each.Levels) = (source.Stir, ParityLevels.Of(source.Quotes, scratch));
            each.Years = DayCount.Years(time, source.Expiry);
            series.Add(each);
        }
    }

    private bool HasLeap(double? spot)
    {
        double? previous = spot;
        foreach (var each in series)
        {
            if (each.Levels is not { } levels)
                continue;
            if (levels.IsMixed || ParityLevels.Ratio(levels.Low, previous ?? levels.Low) >= ParityLevels.SmallestSplit)
                return true;
            previous = levels.Low;
        }

        return false;
    }

    /// <summary>Walks out from the spot, and gives each expiry the level of the live market there.</summary>
    /// <returns>Whether any contract is stale.</returns>
    private bool Judge(double? spot)
    {
        series.ForEach(static each => (each.Live, each.IsStale) = (0, false));
        var known = series.FindAll(static each => each.Levels is not null);
        bool bySpot = spot is { } price && known.Exists(each => ParityLevels.Ratio(each.Levels!.Value.NearestTo(price), price) <= Flat);
        if ((bySpot ? spot : Consensus(known)) is not { } anchor)
            return false;

        var (live, liveYears, followsExpiry) = (anchor, 0.0, false);
        foreach (var (index, each) in known.Index())
        {
            double level = each.Levels!.Value.NearestTo(live);
            bool returns = known.Skip(index + 1).Any(later => ParityLevels.Ratio(later.Levels!.Value.NearestTo(live), live) <= Flat);
            double least = ParityLevels.Ratio(live, anchor) > Flat && !returns ? double.PositiveInfinity
                : bySpot && returns ? ParityLevels.SmallestSplit
                : (bySpot && level > live) || (returns && followsExpiry) ? PlainSplit
                : LargeSplit;
            each.IsStale = (returns ? ParityLevels.Ratio(level, live) : Leap(level, live, each.Years - liveYears)) >= least;
            if (each.IsStale)
                omitted.Add(new(each.Source.Expiry, $"its contracts are {Reason(level, live)}"));
            else
                (live, liveYears, followsExpiry) = (level, each.Years, true);
            each.Live = live;
        }

        return known.Exists(static each => each.IsStale || each.Levels!.Value.IsMixed);
    }

    /// <summary>Without a spot that the options bear out: the level that most expiries share, if they are two or more.</summary>
    private static double? Consensus(List<Series> known)
    {
        foreach (var (level, _) in known.Select(static each => each.Levels!.Value).Where(static levels => !levels.IsMixed))
        {
            int sharing = known.Count(each => ParityLevels.Ratio(each.Levels!.Value.NearestTo(level), level) <= Flat);
            if (sharing >= 2 && 2 * sharing > known.Count)
                return level;
        }

        return null;
    }

    /// <returns>False if the copy holds what the chain no longer does, and must be made anew.</returns>
    private bool TryCopy(OptionChain chain, OptionChain copy)
    {
        if (series.Count > 0)
            copy.RemoveExpired(series[0].Source.Expiry.AddTicks(-1));
        bool accepted = copy.SetSpot(chain.Spot, chain.SpotTime);
        foreach (var each in series)
            accepted &= each.CopyTo(copy);
        if (!accepted || copy.Expiries.Count != series.Count)
            return false;

        for (int i = 0; i < series.Count; i++)
        {
            copy.Expiries[i].ReferenceSpot = series[i].Source.ReferenceSpot;
            accepted &= copy.Expiries[i].Quotes.Length == series[i].Source.Quotes.Length;
        }

        return accepted;
    }

    /// <summary>What is known of one expiry.</summary>
    private sealed class Series(ExpiryQuotes source)
    {
        private (long Version, DateTimeOffset Newest, bool IsStale, double Live)? copied;

        public ExpiryQuotes Source => source;

        public double ReadStir { get; set; } = double.NaN;

        public ParityLevels? Levels { get; set; }

        public double Years { get; set; }

        /// <summary>The level of the live market at this expiry.</summary>
        public double Live { get; set; }

        public bool IsStale { get; set; }

        public List<Outlier>? Stale { get; private set; }

        public void Forget() => (copied, Stale) = (null, null);

        public bool CopyTo(OptionChain copy)
        {
            var state = (source.Version, source.NewestTime, IsStale, IsStale ? 0 : Live);
            if (copied == state)
                return true;

            (copied, Stale) = (state, null);
            var quotes = source.Quotes;
            double other = !IsStale && Levels is { IsMixed: true } levels ? (levels.Low == Live ? levels.High : levels.Low) : 0;
            bool accepted = true;
            for (int i = 0; i < quotes.Length; i++)
            {
                bool isOther = other > 0 && !quotes[i].IsWithdrawal && BelongsTo(other, i);
                if (isOther)
                    (Stale ??= []).Add(new Outlier(quotes[i].Contract.Strike, quotes[i].Contract.Type, "from before a split"));
                accepted &= copy.Set(IsStale || isOther ? quotes[i] with { Bid = 0, Ask = 0 } : quotes[i]);
            }

            return accepted;
        }

        /// <summary>A pair belongs where its parity says. A lone quote is stale if its price is impossible beside the live pairs.</summary>
        private bool BelongsTo(double other, int index)
        {
            var quotes = source.Quotes;
            var quote = quotes[index];
            int put = quote.Contract.Type == OptionType.Call ? index + 1 : index;
            if (put > 0 && put < quotes.Length && ParityLevels.OfPair(quotes[put - 1], quotes[put]) is > 0 and var level)
                return ParityLevels.Ratio(level, other) < ParityLevels.Ratio(level, Live);

            var (strike, type) = (quote.Contract.Strike, quote.Contract.Type);
            double intrinsic = type == OptionType.Call ? Live - strike : strike - Live;
            bool isTooCheap = quote.Ask > 0 && quote.Ask < (intrinsic / 2) - ((Flat - 1) * Live);
            if (isTooCheap || (type == OptionType.Call && quote.Bid > Flat * Live))
                return true;
            for (int i = 1; i < quotes.Length; i++)
            {
                if (ParityLevels.Ratio(ParityLevels.OfPair(quotes[i - 1], quotes[i]), Live) is not (> 0 and <= Flat))
                    continue;

                // Calls fall with the strike, and puts rise.
                var live = quotes[type == OptionType.Call ? i - 1 : i];
                bool mustBeCheaper = (strike > live.Contract.Strike) == (type == OptionType.Call);
                if (mustBeCheaper ? quote.Bid > live.Ask : quote.Ask > 0 && quote.Ask < live.Bid)
                    return true;
            }

            return false;
        }
    }
}
