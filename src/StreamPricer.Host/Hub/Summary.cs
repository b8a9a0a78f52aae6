using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Hub;

internal sealed record FitSummary(int Quotes, int Inside, double Rmse)
{
    public static FitSummary Of(FitQuality fit) => new(fit.Quotes, fit.Inside, fit.Rmse);
}

/// <summary>An underlying's freshness and fit quality, as a row of a list.</summary>
/// <remarks><c>AgeSeconds</c> counts from the arrival of the last surface with newer quotes. <c>AtmVol</c> is at 30 days.</remarks>
internal sealed record Summary(
    string Underlying, SurfaceStatus Status, string? Reason, DateTimeOffset Time, long Sequence, double AgeSeconds,
    double? Spot, double? AtmVol, int Expiries, FitSummary Fit)
{
    /// <summary>The delta of the risk reversals and butterflies that people are shown.</summary>
    public const double Delta = 0.25;

    public static readonly TimeSpan Tenor = TimeSpan.FromDays(30);

    public static Summary Of(HeldSurface held, DateTimeOffset now)
    {
        var surface = held.Update.Surface;
        return new Summary(
            surface.Underlying, surface.Status, surface.Reason, surface.Time, held.Update.Sequence, (now - held.FreshAt).TotalSeconds,
            surface.Spot, held.AtmVol, surface.Slices.Count, FitSummary.Of(surface.Fit));
    }
}
