using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Calibration.Targets;

/// <summary>
/// The deviations that an expiry's quotes allow at the money. It spans the nearest put below and the nearest call above, so that
/// neither the skew nor one bad quote can take it off the truth.
/// </summary>
internal readonly record struct MoneyBand(double Low, double High)
{
    /// <summary>The least fall that counts. A smaller one is a stale tick, and the fit's compromise costs little.</summary>
    private const double LeastFall = 0.01;

    /// <summary>Null unless both are quoted within a deviation of the money.</summary>
    public static MoneyBand? Of(ExpiryVols vols)
    {
        int above = VolBand.FirstAboveTheMoney(vols.Bands);
        return Nearest(vols, above - 1, -1, OptionType.Put) is { } put && Nearest(vols, above, 1, OptionType.Call) is { } call
            ? new(double.Min(put.Low, call.Low), double.Max(put.High, call.High))
            : null;
    }

    /// <summary>Whether a later expiry is quoted with less variance than an earlier one, which on one asset is an arbitrage.</summary>
    public static bool Falls(MoneyBand? earlier, MoneyBand? later) => later?.High * (1 + LeastFall) < earlier?.Low;

    private static VolBand? Nearest(ExpiryVols vols, int from, int step, OptionType type)
    {
        var bands = vols.Bands;
        for (int i = from; (uint)i < (uint)bands.Length; i += step)
        {
            if (bands[i].HasMid && vols.Source.Quotes[i].Contract.Type == type)
                return double.Abs(bands[i].LogMoneyness) < bands[i].High ? bands[i] : null;
        }

        return null;
    }
}
