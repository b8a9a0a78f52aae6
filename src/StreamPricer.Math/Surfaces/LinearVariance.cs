using StreamPricer.Math.Smiles;

namespace StreamPricer.Math.Surfaces;

/// <summary>
/// Whether total variance can be interpolated or extrapolated linearly without a free butterfly. Before the first
/// slice it always can: the density ratio is concave in the weight there, and not negative at either end.
/// </summary>
internal static class LinearVariance
{
    private const int Steps = 12;

    /// <summary>A blend must keep this share of its ends' smaller density ratio, which covers the gaps between samples.</summary>
    private const double KeptShare = 0.25;

    public static bool IsSoundBetween(SmileTable earlier, SmileTable later)
    {
        const int perCell = 4;
        Span<double> points = stackalloc double[perCell * CalendarGaps.MaxPointsAtOneACell];
        points = points[..CalendarGaps.Points(earlier, later, perCell, points).Count];
        foreach (double logMoneyness in points)
        {
            if (!IsSoundAt(earlier, later, logMoneyness))
                return false;
        }

        for (double reach = 1.25; reach < 1e4; reach *= 1.25)
        {
            if (!IsSoundAt(earlier, later, points[0] * reach) || !IsSoundAt(earlier, later, points[^1] * reach))
                return false;
        }

        return true;
    }

    /// <summary>Whether any constant can be added. On a straight tail that only raises the density ratio, so the table decides.</summary>
    public static bool IsSoundBeyond(SmileTable last)
    {
        for (double position = last.FirstCell; position <= last.LastCell + 1; position += 0.25)
        {
            var point = VariancePoint.Of(last.At(last.LogMoneynessAt(position)));
            double least = KeptShare * double.Min(point.DensityRatio, 1);
            for (int step = 0; step < Steps; step++)
            {
                // The ratio is a quadratic in 1/variance, so these steps are even in that.
                if (!((point with { Variance = point.Variance * Steps / (step + 1e-9) }).DensityRatio > least))
                    return false;
            }
        }

        return true;
    }

    private static bool IsSoundAt(SmileTable earlier, SmileTable later, double logMoneyness)
    {
        var (from, to) = (VariancePoint.Of(earlier.At(logMoneyness)), VariancePoint.Of(later.At(logMoneyness)));
        double least = KeptShare * double.Min(from.DensityRatio, to.DensityRatio);
        for (int step = 1; step < Steps; step++)
        {
            // Where one variance dwarfs the other, the shape turns over within a sliver of the weight: step through that too.
            double share = (double)step / Steps;
            double early = share * from.Variance / (share * from.Variance + (1 - share) * to.Variance);
            if (!(from.Blend(1 - share, to, share).DensityRatio > least && from.Blend(1 - early, to, early).DensityRatio > least))
                return false;
        }

        return true;
    }
}
