using System.Buffers;
using StreamPricer.Math.Targets;

namespace StreamPricer.Math.Spline;

/// <summary>How far a curve passes from its quotes.</summary>
internal static class QuoteMisses
{
    /// <summary>How many targets the curve misses by so much that the final loss ignores them.</summary>
    public static int CountOutliers(SplineSlice slice)
    {
        var targets = slice.Quotes;
        ReadOnlySpan<double> values = slice.Values, lows = targets.Lows, highs = targets.Highs, halves = targets.Halves;
        double reach = QuoteTargets.OutlierDistance / 2 * slice.Charging.Slack;
        int count = 0;
        for (int i = 0; i < values.Length; i++)
            count += double.MaxNative(lows[i] - values[i], values[i] - highs[i]) > reach * halves[i] ? 1 : 0;
        return count;
    }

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
}
