using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Smiles.Spline;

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
        int count = slice.Quotes.Count;
        double[] missed = ArrayPool<double>.Shared.Rent(count);
        Lanes.Run(new BeyondKernel(slice, reach, widestHalf, missed), count);
        double sum = TensorPrimitives.Sum<double>(missed.AsSpan(0, count));
        ArrayPool<double>.Shared.Return(missed);
        return (int)sum;
    }

    /// <summary>1 where max(low - value, value - high) > reach × half and the half is under the widest, and otherwise 0.</summary>
    private readonly ref struct BeyondKernel(SplineSlice slice, double reach, double widestHalf, double[] missed) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> values = slice.Values, halves = slice.Quotes.Halves;
        private readonly ReadOnlySpan<double> lows = slice.Quotes.Lows, highs = slice.Quotes.Highs;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T value = T.Load(values, index), half = T.Load(halves, index);
            T miss = T.Max(T.Load(lows, index) - value, value - T.Load(highs, index));
            T.Select(T.LessThan(reach * half, miss) & T.LessThan(half, widestHalf), 1, 0).Store(missed, index);
        }
    }
}
