using System.Globalization;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Simulation;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests;

/// <summary>Surfaces for the commands that read them.</summary>
internal static class KnownSurfaces
{
    private static readonly Lazy<Dictionary<string, Surface>> Fitted = new(() => LastSurfaces
        .Fit(new SimulatedMarket(Instant("2025-03-03T15:00:00Z"), new() { Expiries = 6, Strikes = 25 }).Snapshot())
        .ToDictionary(update => update.Underlying, update => update.Surface));

    /// <summary>The simulated market's INDEX, STOCK or CRYPTO.</summary>
    public static Surface Simulated(string name) => Fitted.Value[name];

    public static DateTimeOffset Instant(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>One vol on a forward of 100.</summary>
    public static Surface Flat(string underlying, DateTimeOffset time, double vol, params string[] expiries) => SurfaceCalibrator.FitVols(
        underlying,
        time,
        expiries.SelectMany(expiry => Enumerable.Range(0, 9).Select(i => new VolQuote(Instant(expiry), 100, 80 + (5 * i), vol, 0, 0.99))));

    public static string Messages(params Surface[] surfaces) =>
        string.Concat(surfaces.Select(surface => SurfaceJson.Serialize(surface) + "\n"));
}
