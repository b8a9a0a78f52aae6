using StreamPricer.Math.Smiles;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Surfaces;

/// <summary>
/// What widens a vol's uncertainty beyond its slices' own: the quotes' age, the distance to a listed expiry, and undated events.
/// </summary>
internal static class SectionUncertainty
{
    /// <summary>How unevenly variance accrues between or beyond the slices, as a share of what accrues there.</summary>
    private const double AccrualNoise = 0.15;

    /// <summary>By how much that grows for each deviation from the money.</summary>
    private const double WingNoise = 0.15;

    /// <summary>One standard deviation of the log vol.</summary>
    public static double Relative(TimeBlend blend, Surface surface, DateTimeOffset expiry, double logMoneyness, double variance)
    {
        double fitted = 0, total = 0;
        foreach (var (slice, share) in blend.Parts)
        {
            double age = double.Max(0, DayCount.Years(slice.QuoteTime, surface.Time));
            double drift = VolDrift.Over(age, slice.Years);
            double part = share * slice.Table.At(logMoneyness).Variance;
            fitted += part * double.Hypot(SmileErrors.At(slice.Fitted.Errors, slice.Table.PositionOf(logMoneyness)), drift);
            total += part;
        }

        // A Brownian bridge between slices, and a free end beyond the last.
        double unpinned = blend.Later is null
            ? 2 * double.Sqrt(blend.Added * variance)
            : double.Abs(blend.VarianceRate(logMoneyness) / blend.Rate) * double.Sqrt(blend.Weight * (1 - blend.Weight));
        double wings = 1 + WingNoise * double.Abs(logMoneyness) / double.Sqrt(variance);
        double misplaced = blend.IsListed ? 0 : Misplaced(blend, surface, expiry, logMoneyness, variance);
        return double.Hypot(double.Hypot(fitted / total, misplaced), double.Min(1, AccrualNoise * wings * unpinned / (2 * variance)));
    }

    /// <summary>
    /// An event whose window holds the expiry may lie on its other side, with odds in proportion to the window's share there.
    /// This is the root mean square of what that does to the vol, relative.
    /// </summary>
    private static double Misplaced(TimeBlend blend, Surface surface, DateTimeOffset expiry, double logMoneyness, double variance)
    {
        if (blend.Later is not { } later)
            return 0;

        double gain = later.Table.At(logMoneyness).Variance - (blend.Earlier?.Table.At(logMoneyness).Variance ?? 0), squares = 0;
        double perDay = gain / surface.Terms.Clock.Between(blend.Earlier?.Expiry ?? surface.Time, later.Expiry) / DayCount.DaysPerYear;
        foreach (var lump in surface.Events)
        {
            var start = lump.Earliest > surface.Time ? lump.Earliest : surface.Time;
            if (expiry <= start || expiry >= lump.Latest)
                continue;
            double before = (expiry - start) / (lump.Latest - start), size = lump.Days * perDay / variance;
            squares += lump.Time <= expiry
                ? (1 - before) * double.Pow(1 - double.Sqrt(double.Max(1 - size, 0)), 2)
                : before * double.Pow(double.Sqrt(double.Max(1 + size, 0)) - 1, 2);
        }

        return double.Sqrt(squares);
    }
}
