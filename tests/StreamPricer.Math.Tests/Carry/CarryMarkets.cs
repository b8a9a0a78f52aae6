using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Tests.Calibration;
using StreamPricer.Math.Tests.Pricing;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Carry;

/// <summary>The market that the carry's tests start from, and what they ask of its vol bands.</summary>
internal static class CarryMarkets
{
    /// <summary>Quoted a tick either side of its prices.</summary>
    public static readonly KnownMarket Tight = new()
    {
        Rate = 0.04,
        Vol = Skewed(0.2),
        Days = Years(0.1, 0.5, 1),
        Strikes = EachSide(12),
        HalfSpread = 0,
        RelativeTick = 2e-5,
    };

    public static double[] Years(params double[] years) => Array.ConvertAll(years, each => 365 * each);

    public static DateTimeOffset At(double years) => In(365 * years);

    public static double YearsTo(DateTimeOffset expiry) => DaysTo(expiry) / 365;

    /// <summary>Strikes a fifth of a deviation apart, none at the forward.</summary>
    public static (double, double, int) EachSide(int strikes) => (0.03 - 0.2 * strikes, 0.03 + 0.2 * strikes, 2 * strikes + 1);

    public static IReadOnlyList<ExpiryVols> Invert(
        this KnownMarket market, IEnumerable<OptionQuote>? quotes = null, bool separateFutures = false) =>
        new QuoteInverter("XYZ", market.Told with { SeparateFutures = separateFutures }).Update(market.Chain(quotes), Now);

    public static void AssertForward(this KnownMarket market, ExpiryVols expiry, double tolerance) =>
        Closeness.Relative(market.Forward(DaysTo(expiry.Source.Expiry)), expiry.Forward, tolerance, YearsTo(expiry.Source.Expiry));

    /// <summary>The share of the bands that hold the true vol.</summary>
    public static double ShareHoldingTheTruth(this KnownMarket market, ExpiryVols expiry) =>
        expiry.Source.Quotes.ToArray().Zip(expiry.Bands.ToArray()).Average(pair =>
        {
            double days = DaysTo(expiry.Source.Expiry),
                deviation = market.TrueVol(pair.First.Contract.Strike, days) * double.Sqrt(days / 365);
            return pair.Second.Fault == BandFault.None && pair.Second.Low <= deviation && deviation <= pair.Second.High ? 1 : 0;
        });
}
