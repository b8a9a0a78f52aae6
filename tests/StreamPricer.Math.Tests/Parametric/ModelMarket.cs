using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Tests.Parametric;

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
            double forward = Forward(years), discount = 100 / forward;
            for (int step = -5; step <= 5; step++)
            {
                double moneyness = double.Exp(0.08 * step * double.Sqrt(years)), strike = forward * moneyness, mid = vol(moneyness, years);
                foreach (var type in Enum.GetValues<OptionType>())
                {
                    double Price(double share) => Black.Price(type, forward, strike, years, mid * share, discount);
                    chain.Set(new OptionQuote(new(Expiry(years), strike, type), Price(0.9995), Price(1.0005), time));
                }
            }
        }

        return chain;
    }
}
