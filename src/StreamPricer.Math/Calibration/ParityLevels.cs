using System.Runtime.CompilerServices;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Calibration;

/// <summary>
/// Roughly where an expiry's calls and puts place the underlying: strike + call − put, with no discounting.
/// Contracts from before a split, listed among the live ones, show as a second level.
/// </summary>
/// <param name="Low">The level, or the lower of two.</param>
/// <param name="High">The level, or the higher of two.</param>
internal readonly record struct ParityLevels(double Low, double High)
{
    /// <summary>Just under a 3-for-2 split, the smallest that is common, and just over what a special dividend of 30% does.</summary>
    public const double SmallestSplit = 1.45;

    /// <summary>Two pairs can agree by chance in a book of stale quotes.</summary>
    private const int FewestPairs = 3;

    /// <summary>The middle half of one series' pairs lies within this ratio, however it is discounted or exercised.</summary>
    private const double Tightness = 1.15;

    /// <summary>Discounting spreads the pairs of a far expiry evenly. Two series leave at least this gap between them.</summary>
    private const double Gap = 1.25;

    public bool IsMixed => High > Low;

    /// <summary>Null if no strike has a call and a put, both two-sided and in cash.</summary>
    /// <param name="quotes">An expiry's quotes.</param>
    /// <param name="scratch">Room for the pairs' levels.</param>
    public static ParityLevels? Of(ReadOnlySpan<OptionQuote> quotes, List<double> scratch)
    {
        scratch.Clear();
        var (least, most, sum) = (double.MaxValue, 0.0, 0.0);
        for (int i = 1; i < quotes.Length; i++)
        {
            if (OfPair(quotes[i - 1], quotes[i]) is > 0 and var level)
            {
                scratch.Add(level);
                (least, most, sum) = (level < least ? level : least, level > most ? level : most, sum + level);
            }
        }

        return scratch.Count == 0 ? null : most < Gap * least ? new(sum / scratch.Count, sum / scratch.Count) : OfScattered(scratch);
    }

    /// <summary>The level of a call and the put that follows it, or 0 if they are no pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double OfPair(in OptionQuote call, in OptionQuote put) =>
        call.Contract.Strike == put.Contract.Strike && call.IsTwoSided && put.IsTwoSided && call.Contract.Premium == PremiumUnit.Cash
            ? call.Contract.Strike + ((call.Bid + call.Ask - put.Bid - put.Ask) / 2)
            : 0;

    /// <summary>The larger of two prices over the smaller.</summary>
    public static double Ratio(double one, double other) => one > other ? one / other : other / one;

    public double NearestTo(double level) => Ratio(Low, level) <= Ratio(High, level) ? Low : High;

    private static ParityLevels OfScattered(List<double> levels)
    {
        levels.Sort();
        int count = levels.Count;
        for (int cut = FewestPairs; cut <= count - FewestPairs; cut++)
        {
            var (low, high) = (levels[cut / 2], levels[(cut + count) / 2]);
            if (levels[cut] >= Gap * levels[cut - 1] && high >= SmallestSplit * low && IsTight(0, cut) && IsTight(cut, count))
                return new(low, high);
        }

        return new(levels[count / 2], levels[count / 2]);

        bool IsTight(int from, int to) => levels[to - 1 - ((to - from) / 4)] <= Tightness * levels[from + ((to - from) / 4)];
    }
}
