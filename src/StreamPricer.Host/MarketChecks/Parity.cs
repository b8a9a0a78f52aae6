using StreamPricer.Math.Calibration;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.MarketChecks;

/// <summary>
/// Put-call parity in one expiry, in the file's own units. In cash, call − put falls by the discount factor for each unit of
/// strike; in coins it starts from 1 at a strike of 0. It crosses zero at the forward either way.
/// </summary>
internal sealed class Parity
{
    /// <summary>Two strikes make a line whatever their prices.</summary>
    private const int FewestPairs = 3;

    /// <summary>Pairs lie on a line if two in three of their slopes are within this ratio of the median.</summary>
    private const double SameSlope = 1.33;

    /// <summary>The line must fall by this many spreads, or the mids of wide quotes could have drawn it.</summary>
    private const double LeastFall = 4;

    private readonly List<Pair> pairs;

    private Parity(List<Pair> pairs, double slope)
    {
        (this.pairs, Slope, Years) = (pairs, slope, DayCount.Years(pairs[0].Call.Time, pairs[0].Call.Contract.Expiry));
        double[] forwards = new double[pairs.Count];
        for (int i = 0; i < forwards.Length; i++)
            forwards[i] = ForwardOf(pairs[i]);
        Forward = SampledOption.Median(forwards);
    }

    public double Years { get; }

    /// <summary>How far call − put falls for each unit of strike.</summary>
    public double Slope { get; }

    public double Forward { get; }

    /// <summary>Null unless the pairs among an expiry's options lie on a line.</summary>
    public static Parity? Of(List<SampledOption> options)
    {
        var pairs = PairsOf(options);
        if (pairs.Count < FewestPairs)
            return null;

        // Strikes some way apart see through the spreads, and the median through stale quotes and a second series.
        int stride = int.Max(1, pairs.Count / 6), agreeing = 0;
        double[] slopes = new double[pairs.Count - stride], spreads = new double[slopes.Length];
        for (int i = 0; i < slopes.Length; i++)
        {
            var (low, high) = (pairs[i], pairs[i + stride]);
            slopes[i] = (low.Gap - high.Gap) / (high.Strike - low.Strike);
            spreads[i] = double.Abs(low.Call.Spread + low.Put.Spread) / 2;
        }

        double slope = SampledOption.Median(slopes);
        foreach (double each in slopes)
            agreeing += each / slope is > 1 / SameSlope and < SameSlope ? 1 : 0;
        bool outrunsSpreads = double.Abs(slope) * (pairs[^1].Strike - pairs[0].Strike) > LeastFall * SampledOption.Median(spreads);
        return double.IsNormal(slope) && 3 * agreeing >= 2 * slopes.Length && outrunsSpreads
            && new Parity(pairs, slope) is { Forward: > 0 and < double.MaxValue, Years: > 0 } parity
            ? parity
            : null;
    }

    /// <summary>The least ratio between a price and any one pair's forward.</summary>
    public double LeastRatioTo(double price)
    {
        double least = double.PositiveInfinity;
        foreach (var pair in pairs)
            least = ForwardOf(pair) is > 0 and var forward ? double.Min(least, ParityLevels.Ratio(forward, price)) : least;
        return least;
    }

    /// <summary>The vol nearest the money, which no change of units alters; NaN if there is none.</summary>
    public double Vol()
    {
        var nearest = pairs.MinBy(pair => double.Abs(pair.Strike - Forward))!;
        double price = double.Min(nearest.Call.Mid, nearest.Put.Mid) / double.Abs(Slope);
        return Black.ImpliedVol(nearest.Strike >= Forward ? OptionType.Call : OptionType.Put, Forward, nearest.Strike, Years, price).Vol;
    }

    /// <summary>A two-sided call and put for each strike that has them, in order.</summary>
    private static List<Pair> PairsOf(List<SampledOption> options)
    {
        var sorted = options.FindAll(static option => option.IsTwoSided);
        sorted.Sort(static (one, other) =>
            one.Strike != other.Strike ? one.Strike.CompareTo(other.Strike) : other.IsCall.CompareTo(one.IsCall));
        List<Pair> pairs = [];
        for (int i = 1; i < sorted.Count; i++)
        {
            if (sorted[i - 1].IsCall && !sorted[i].IsCall && sorted[i - 1].Strike == sorted[i].Strike)
                pairs.Add(new Pair(sorted[i - 1], sorted[i]));
        }

        return pairs;
    }

    private double ForwardOf(Pair pair) => pair.Strike + (pair.Gap / Slope);

    private sealed record Pair(SampledOption Call, SampledOption Put)
    {
        public double Strike => Call.Strike;

        public double Gap => Call.Mid - Put.Mid;
    }
}
