using System.Globalization;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Reports;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Terminal;

/// <summary>A surface in words and figures, for people.</summary>
internal static class SurfaceLine
{
    private const string None = "-";

    /// <summary>One plain line, for a pipe or a log.</summary>
    public static string Of(HeldSurface held)
    {
        var surface = held.Update.Surface;
        string reason = surface.Reason is null ? "" : $"  ({TerminalText.Safe(surface.Reason)})";
        return $"{IsoInstant.Format(surface.Time)}  {TerminalText.Safe(surface.Underlying),-8} {Status(held),-8} "
            + $"spot {Spot(held),9}  30d vol {AtmVol(held),7}  expiries {surface.Slices.Count,2}  "
            + $"inside {surface.Fit.Inside}/{surface.Fit.Quotes}{reason}";
    }

    public static string Status(HeldSurface held) => held.Update.Surface.Status.ToString().ToLowerInvariant();

    public static string Spot(HeldSurface held) =>
        held.Update.Surface.Spot is { } spot ? spot.ToString(spot < 10 ? "G5" : "F2", CultureInfo.InvariantCulture) : None;

    public static string AtmVol(HeldSurface held) => held.AtmVol is { } vol ? $"{100 * vol:F2}%" : None;

    public static string Inside(HeldSurface held) => FitReport.Share(held.Update.Surface.Fit);
}
