using StreamPricer.Math.Calibration.Levels;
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
    private Series[] series = [];

    /// <summary>Has the stale contracts, if there are any, fitted as withdrawn.</summary>
    public void Apply(Series[] all, double? spot, DateTimeOffset time)
    {
        omitted.Clear();
        if (separateFutures)
            return;
        foreach (var each in series = all)
            each.Read(time, scratch);
        bool isAnyStale = HasLeap(spot) && Judge(spot);
        foreach (var each in series)
            each.Screen(isAnyStale);
    }

    /// <summary>The expiries that the last <see cref="Apply"/> left out whole, in order among those that the fit did.</summary>
    public OmittedExpiry[] OmittedWith(IEnumerable<OmittedExpiry> others) =>
        omitted.Count == 0 ? [.. others] : [.. omitted.Concat(others).OrderBy(static each => each.Expiry)];

    private static string Reason(double stale, double live) => FormattableString.Invariant(
        $"from before a split: parity puts the underlying near {Rounded(stale)}, and the rest of the market near {Rounded(live)}");

    private static double Rounded(double level) => double.Round(level, int.Clamp(2 - (int)double.Floor(double.Log10(level)), 0, 15));

    /// <summary>How far a level lies from an earlier one, beyond what carry could explain.</summary>
    private static double Leap(double level, double earlier, double years) =>
        level > earlier ? level / earlier / double.Exp(HighestRate * years) : earlier / level / double.Exp(HighestBorrow * years);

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
        Array.ForEach(series, static each => (each.Live, each.IsStale) = (0, false));
        var known = series.Where(static each => each.Levels is not null).ToList();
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

    /// <summary>What is known of one expiry.</summary>
    internal sealed class Series(ExpiryEvidence evidence)
    {
        private readonly ExpiryQuotes source = evidence.Source;
        private (long Version, double Travel) read = (-1, double.NaN);
        private (long Version, bool IsStale, double Live)? screened;

        public ExpiryQuotes Source => source;

        public ParityLevels? Levels { get; private set; }

        public double Years { get; private set; }

        /// <summary>The level of the live market at this expiry.</summary>
        public double Live { get; set; }

        public bool IsStale { get; set; }

        /// <summary>The quotes that were taken out, if the expiry also has live ones.</summary>
        public List<Outlier>? Stale { get; private set; }

        public void Read(DateTimeOffset time, List<double> scratch)
        {
            // A level need only be right to a few percent, but the fitted copy does not show how contracts that were taken out move.
            if (source.Version != read.Version && (screened is not null || !evidence.Present.IsCalmSince(read.Travel, Leeway.Usual)))
                (read, Levels) = ((source.Version, evidence.Present.Travel), ParityLevels.Of(source.Quotes, scratch));
            Years = DayCount.Years(time, source.Expiry);
        }

        public void Screen(bool isAnyStale)
        {
            double other = !IsStale && Levels is { IsMixed: true } levels ? (levels.Low == Live ? levels.High : levels.Low) : 0;
            (long, bool, double)? state = isAnyStale && (IsStale || other > 0) ? (source.Version, IsStale, IsStale ? 0 : Live) : null;
            if (screened != state)
                Exclude(state, other);
        }

        private void Exclude((long, bool, double)? state, double other)
        {
            var quotes = source.Quotes.ToArray();
            HashSet<OptionContract> stale =
            [
                .. quotes.Where((quote, i) => state is not null && !quote.IsWithdrawal && (IsStale || BelongsTo(other, i)))
                    .Select(quote => quote.Contract),
            ];
            Stale = IsStale || stale.Count == 0 ? null
                : [.. stale.Select(each => new Outlier(each.Strike, each.Type, "from before a split"))];
            screened = state;
            evidence.Exclude(stale);
        }

        /// <summary>
        /// A pair belongs where its parity says. A lone quote is stale if it lies between stale pairs, or its price is impossible beside
        /// the live ones.
        /// </summary>
        private bool BelongsTo(double other, int index)
        {
            var quotes = source.Quotes;
            var quote = quotes[index];
            int put = quote.Contract.Type == OptionType.Call ? index + 1 : index;
            if (IsStalePair(put, other) is { } isStale)
                return isStale;
            if (IsBesideStale(put, -1) && IsBesideStale(put, 1))
                return true;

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

            bool IsBesideStale(int place, int step)
            {
                while ((uint)place < (uint)source.Quotes.Length && IsStalePair(place, other) is null)
                    place += step;
                return IsStalePair(place, other) is true;
            }
        }

        /// <returns>Null unless a pair's put is at this place.</returns>
        private bool? IsStalePair(int put, double other) =>
            put > 0 && put < source.Quotes.Length && ParityLevels.OfPair(source.Quotes[put - 1], source.Quotes[put]) is > 0 and var level
                ? ParityLevels.Ratio(level, other) < ParityLevels.Ratio(level, Live)
                : null;
    }
}
