using System.Buffers;
using StreamPricer.Math.Targets;

namespace StreamPricer.Math.Spline;

/// <summary>How far a curve passes from its quotes.</summary>
internal static class QuoteMisses
{
    /// <summary>How many targets the curve misses by so much that the final loss ignores them.</summary>
    public static int CountOutliers(SplineSlice slice) => CountBeyond(slice, QuoteTargets.OutlierDistance / 2 * slice.Charging.Slack);

    public static int CountMisses(SplineSlice slice) => CountBeyond(slice, 0);

    /// <summary>How many targets with less than some half spread are missed, but not by enough to be outliers.</summary>
    public static int CountNearMisses(SplineSlice slice, double widestHalf) =>
        CountBeyond(slice, 0, widestHalf) - CountBeyond(slice, QuoteTargets.OutlierDistance * slice.Charging.Slack, widestHalf);

    /// <summary>The widening of the spreads that puts most mids within them. It is 1 wherever spreads mean what they say.</summary>
    public static double MeasureSlack(SplineSlice slice)
    {
        var targets = slice.Quotes;
        var values = slice.Values;
        double[] misses = ArrayPool<double>.Shared.Rent(values.Length);
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (targets.HasMid(i))
                misses[count++] = double.Abs(values[i] - targets.Mid(i)) / targets.Halves[i];
        }

        misses.AsSpan(0, count).Sort();
        double slack = double.Max(1, misses[(count - 1) * 2 / 3]);
        ArrayPool<double>.Shared.Return(misses);
        return slack;
    }

    /// <summary>How many targets are missed by more than so many half spreads.</summary>
    private static int CountBeyond(SplineSlice slice, double reach, double widestHalf = double.PositiveInfinity)
    {
        var targets = slice.Quotes;
        ReadOnlySpan<double> values = slice.Values, lows = targets.Lows, highs = targets.Highs, halves = targets.Halves;
        int count = 0;
        for (int i = 0; i < values.Length; i++)
            count += double.MaxNative(lows[i] - values[i], values[i] - highs[i]) > reach * halves[i] && halves[i] < widestHalf ? 1 : 0;
        return count;
    }
}
