using StreamPricer.Math.American;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Host.Simulation;

/// <summary>The true values of one expiry's options at one moment. Prices are in the contract's premium unit.</summary>
/// <param name="Path">The way to the forward, with its dividends and earnings.</param>
/// <param name="AtmVariance">The total variance at the money, that of the earnings included.</param>
/// <param name="Smile">The shape around it.</param>
internal readonly record struct TrueExpiry(CarryPath Path, double AtmVariance, TrueSmile Smile)
{
    public double Forward => Path.Forward;

    /// <summary>The European vol on the forward.</summary>
    public double Vol(double strike) => double.Sqrt(Smile.TotalVariance(double.Log(strike / Forward), AtmVariance) / Path.Years);

    public double EuropeanPrice(in OptionContract option) =>
        Black.Price(option.Type, Forward, option.Strike, Path.Years, Vol(option.Strike), Path.Discount) / Unit(option);

    /// <summary>What the right to exercise early adds to <see cref="EuropeanPrice"/>.</summary>
    public double Premium(in OptionContract option) =>
        option.Exercise == ExerciseStyle.American ? AmericanValuation.Premium(option.Type, option.Strike, Vol(option.Strike), Path) : 0;

    public double Vega(in OptionContract option) =>
        Black.Greeks(option.Type, Forward, option.Strike, Path.Years, Vol(option.Strike), Path.Discount).Vega / Unit(option);

    private double Unit(in OptionContract option) => option.Premium == PremiumUnit.Underlying ? Forward * Path.Discount : 1;
}
