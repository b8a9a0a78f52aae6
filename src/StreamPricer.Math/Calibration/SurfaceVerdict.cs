using System.Globalization;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Calibration;

/// <summary>A surface's status, from its slices'.</summary>
internal static class SurfaceVerdict
{
    /// <summary>Degraded slices degrade the surface once they hold this share of its quotes. Arbitrage anywhere always does.</summary>
    private const double DegradedShare = 0.1;

    public static (SurfaceStatus Status, string? Reason) Of(Slice[] slices, IReadOnlyList<OmittedExpiry> omitted, string? doubt)
    {
        if (slices.Length == 0)
            return (SurfaceStatus.Empty, omitted.Count == 0 ? "no option is quoted" : $"{Name(omitted[0].Expiry)}: {omitted[0].Reason}");
        if (doubt is not null)
            return (SurfaceStatus.Degraded, doubt);

        var (quotes, doubted, degraded, first) = (0, 0, 0, (Slice?)null);
        foreach (var slice in slices)
        {
            int size = slice.Fit.Quotes + slice.Outliers.Count;
            quotes += size;
            if (slice.Reason is not null)
                (doubted, degraded, first) = (doubted + size, degraded + 1, first ?? slice);
        }

        return first is null || doubted < DegradedShare * quotes
            ? (SurfaceStatus.Ok, null)
            : (SurfaceStatus.Degraded, $"{degraded} of {slices.Length} slices are degraded; {Name(first.Expiry)}: {first.Reason}");
    }

    public static string Name(DateTimeOffset time) => time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
}
