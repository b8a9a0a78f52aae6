using StreamPricer.Math.American;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Simulation;

/// <summary>
/// An American option's early-exercise premium as a line in the spot, which spares a solve at most steps. The default holds nowhere.
/// </summary>
internal readonly record struct PremiumLine(double Spot, double Vol, double Years, int Stops, double Premium, double Slope)
{
    /// <summary>How far the spot may stray, in deviations. The line then errs by well under a spread.</summary>
    private const double SpotReach = 0.02;

    /// <summary>The same for the vol and the time left, as shares of themselves.</summary>
    private const double Drift = 0.005;

    public static PremiumLine Through(in TrueExpiry truth, in OptionContract option)
    {
        var path = truth.Path;
        double vol = truth.Vol(option.Strike), step = path.Spot * SpotReach * vol * double.Sqrt(path.Years) / 2;
        var moved = path with { Spot = path.Spot + step, Forward = path.Forward + step * double.Exp(path.Growth()) };
        double premium = truth.Premium(option);
        double slope = premium > 0 ? (AmericanValuation.Premium(option.Type, option.Strike, vol, moved) - premium) / step : 0;
        return new(path.Spot, vol, path.Years, StopsOf(path), premium, slope);
    }

    public bool HoldsAt(in TrueExpiry truth, in OptionContract option) =>
        double.Abs(truth.Path.Spot - Spot) < Spot * SpotReach * Vol * double.Sqrt(Years)
        && double.Abs(truth.Vol(option.Strike) - Vol) < Drift * Vol
        && Years - truth.Path.Years < Drift * Years
        && StopsOf(truth.Path) == Stops;

    /// <summary>The option's price, which is never below that of exercise.</summary>
    public double Price(in TrueExpiry truth, in OptionContract option) => double.Max(
        truth.EuropeanPrice(option) + double.Max(0, Premium + Slope * (truth.Path.Spot - Spot)),
        (option.Type == OptionType.Call ? 1 : -1) * (truth.Path.Spot - option.Strike));

    private static int StopsOf(in CarryPath path) => path.Dividends.Count + path.Events.Count;
}
