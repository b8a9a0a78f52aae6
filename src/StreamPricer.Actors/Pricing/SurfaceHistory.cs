using StreamPricer.Math.Calibration;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Actors.Pricing;

/// <summary>Turns the earlier surfaces of any underlyings into the memories that their pricers start from.</summary>
internal sealed class SurfaceHistory(PricerSettings settings)
{
    private readonly Dictionary<string, (SurfaceCalibrator Calibrator, DateTimeOffset Last)> underlyings = [];

    /// <returns>False if it is passed over, as no later than its underlying's last.</returns>
    public bool Add(Surface surface)
    {
        string name = surface.Underlying;
        if (underlyings.TryGetValue(name, out var known) && surface.Time <= known.Last)
            return false;

        var calibrator = known.Calibrator ?? new SurfaceCalibrator(name, settings.For(name).Calibration);
        calibrator.Learn(surface);
        underlyings[name] = (calibrator, surface.Time);
        return true;
    }

    public Dictionary<string, byte[]> Memories() => underlyings.ToDictionary(each => each.Key, each => each.Value.Calibrator.SaveMemory());
}
