using System.Globalization;
using StreamPricer.Actors.Tapes;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.MarketChecks;

/// <summary>Signs that a file was misread in a way that its numbers cannot undo. Each gives the cause and its flag, or null.</summary>
internal static class ChainFaults
{
    /// <summary>Fewer may be a test, or a few options of a few underlyings.</summary>
    private const int FewestToDoubt = 6;

    /// <summary>Every market lists an expiry within this many years, though a file may hold only the far ones.</summary>
    private const double FarYears = 0.5;

    /// <summary>Later expiries do not trade at this multiple of the first one's vol, when that is far off.</summary>
    private const double SteepestTerm = 3;

    /// <summary>Between expiries less than a month apart, one event can make such a step.</summary>
    private const double ShortestTerm = 1.0 / 13;

    /// <summary>Rate futures and pegged currencies have vols this low, but no chain of theirs starts so many years out.</summary>
    private const double FaintVol = 0.03, RemoteYears = 4;

    /// <summary>Options' own symbols, in a scheme that is not known, were taken for underlyings.</summary>
    public static string? OfNames(List<ChainSample> chains)
    {
        var lone = chains.FindAll(chain => chain.Options.TrueForAll(option => option.Strike == chain.Options[0].Strike));
        if (lone.Count < FewestToDoubt || !NearlyAll(lone.Count, chains.Count))
            return null;

        var pooled = new ChainSample("");
        lone.ForEach(chain => chain.Options.ForEach(pooled.Add));
        bool namesHoldStrikes = pooled.Options.DistinctBy(option => option.Strike).Count() > 1 && pooled.Options.TrueForAll(option =>
            option.Underlying.Contains(double.Floor(option.Strike).ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal));
        return namesHoldStrikes || pooled.Parities().Count > 0
            ? $"its {lone.Count} underlyings, such as {lone[0].Underlying}, have one strike each and make one chain together, so they are "
                + "options' symbols. Give --column underlying= --underlying NAME, or --column underlying=HEADER"
            : null;
    }

    /// <summary>The bid's column and the ask's have changed places.</summary>
    public static string? OfSides(ChainSample chain)
    {
        int twoSided = chain.Options.Count(option => option.IsTwoSided);
        int crossed = chain.Options.Count(option => option is { IsTwoSided: true, Spread: < 0 });
        return crossed >= FewestToDoubt && NearlyAll(crossed, twoSided)
            ? $"{crossed} of {chain.Underlying}'s {twoSided} bids are above their asks. "
                + "Give --column bid=HEADER --column ask=HEADER, or --as-written if they are meant"
            : null;
    }

    /// <summary>A time that is years early stretches every expiry, and the first one most, so that its vol all but vanishes.</summary>
    public static string? OfTime(ChainSample chain, List<Parity> parities)
    {
        var time = chain.Options[0].Time;
        if (DayCount.Years(time, chain.FirstExpiry) < FarYears || parities.FindAll(parity => parity.Vol() > 0) is not [var first, ..] known)
            return null;

        var (last, vol) = (known[^1], first.Vol());
        double laterVariance = ((last.Vol() * last.Vol() * last.Years) - (vol * vol * first.Years)) / (last.Years - first.Years);
        bool isSteep = last.Years - first.Years > ShortestTerm && double.Sqrt(laterVariance) > SteepestTerm * vol;
        return isSteep || (first.Years > RemoteYears && vol < FaintVol)
            ? $"as of {IsoInstant.Format(time)}, {chain.Underlying}'s first expiry is {Verdict.Show(first.Years)} years away at a vol of "
                + $"{Verdict.Show(100 * vol)}%, so the time is wrong. Give it with --as-of (and --column time= --column date= "
                + "to set the file's own aside), or --as-written if it is meant"
            : null;
    }

    private static bool NearlyAll(int some, int all) => 10 * some >= 9 * all;
}
