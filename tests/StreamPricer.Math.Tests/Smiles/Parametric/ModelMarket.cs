using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Tests.Calibration;

namespace StreamPricer.Math.Tests.Smiles.Parametric;

/// <summary>Calls and puts quoted a twentieth of a percent either side of a model's vol, on a spot of 100 with 3% interest.</summary>
/// <param name="vol">Of the strike over the forward, and the years.</param>
/// <param name="expiries">In years.</param>
internal sealed class ModelMarket(Func<double, double, double> vol, params double[] expiries)
{
    public static readonly DateTimeOffset Now = new(2025, 3, 3, 15, 0, 0, TimeSpan.Zero);

    public static double Forward(double years) => 100 * double.Exp(0.03 * years);

    public static DateTimeOffset Expiry(double years) => Now.AddDays(365 * years);

    public static double[] Parameter(Slice slice, string name) => slice.Fitted.Smile.Parameters.Entries.Single(e => e.Name == name).Values;

    public Surface Fit(string model) => new SurfaceCalibrator("TEST", new() { Model = model }).Fit(Quote(new OptionChain(), Now), Now);

    public OptionChain Quote(OptionChain chain, DateTimeOffset time)
    {
        foreach (double years in expiries)
        {
            for (int step = -5; step <= 5; step++)
            {
                double moneyness = double.Exp(0.08 * step * double.Sqrt(years)), mid = vol(moneyness, years);
                var market = KnownMarket.Flat(mid, halfWidth: 0) with { Rate = 0.03, HalfSpread = 0.0005 * mid };
                foreach (var type in Enum.GetValues<OptionType>())
                {
                    var option = new OptionContract(Expiry(years), Forward(years) * moneyness, type);
                    chain.Set(market.Quote(option, Now) with { Time = time });
                }
            }
        }

        return chain;
    }
}
