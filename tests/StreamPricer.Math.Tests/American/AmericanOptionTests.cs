using StreamPricer.Math.American;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Tests.Pricing;

namespace StreamPricer.Math.Tests.American;

public class AmericanOptionTests
{
    [Theory]
    [InlineData(OptionType.Put, 100, 1, 0.2, 0.05, 0)]
    [InlineData(OptionType.Put, 115, 3, 0.15, 0.1, 0)]
    [InlineData(OptionType.Put, 140, 2, 0.9, 0.05, 0.08)]
    [InlineData(OptionType.Put, 102, 0.02, 0.3, 0.05, 0.05)]
    [InlineData(OptionType.Put, 100, 1, 0.05, 0.06, 0)]
    [InlineData(OptionType.Put, 105, 1, 0.2, 0, -0.05)]
    [InlineData(OptionType.Call, 90, 1, 0.3, 0.02, 0.1)]
    [InlineData(OptionType.Call, 85, 1, 0.2, -0.02, 0)]
    [InlineData(OptionType.Call, 80, 0.5, 0.6, 0.05, 0.6)]
    public void Price_OneBoundary_MatchesATree(OptionType type, double strike, double years, double vol, double rate, double yield)
    {
        var option = new AmericanOption(type, 100, strike, years, rate, yield);

        // The tree's error falls as 1/steps.
        Closeness.Absolute(2 * TrinomialTree.Price(option, vol, 8000) - TrinomialTree.Price(option, vol), option.Price(vol), 2e-4);
    }

    [Theory]
    [InlineData(OptionType.Put, 100, 5, 0.08, -0.005, -0.01)]
    [InlineData(OptionType.Put, 115, 2, 0.1, -0.02, -0.04)]
    [InlineData(OptionType.Put, 205, 2, 0.1, -0.02, -0.04)]
    [InlineData(OptionType.Put, 140, 5, 0.2, -0.02, -0.04)]
    [InlineData(OptionType.Put, 104, 0.1, 0.15, -0.002, -0.05)]
    [InlineData(OptionType.Call, 88, 2, 0.1, -0.04, -0.02)]
    [InlineData(OptionType.Call, 48, 2, 0.1, -0.04, -0.02)]
    public void Price_DoubleBoundary_MatchesATree(OptionType type, double strike, double years, double vol, double rate, double yield)
    {
        var option = new AmericanOption(type, 100, strike, years, rate, yield);
        double tree = 2 * TrinomialTree.Price(option, vol, 8000) - TrinomialTree.Price(option, vol);

        Assert.True(tree > TrinomialTree.Price(option, vol, american: false) + 0.01);
        Closeness.Absolute(tree, option.Price(vol), 1e-5 * double.Max(100, strike));
    }

    [Theory]
    [InlineData(OptionType.Call, 90, 0.25, 0.03, 1.5)]
    [InlineData(OptionType.Call, 110, 0.5, -0.01, 4)]
    [InlineData(OptionType.Put, 110, 0.25, 0.06, 1)]
    [InlineData(OptionType.Put, 90, 0.4, 0.1, 5)]
    public void Price_QuarterlyDividends_MatchesATree(OptionType type, double strike, double vol, double rate, double amount)
    {
        var option = new AmericanOption(type, 100, strike, 1, rate, 0.005)
        {
            Dividends = [(0.35, amount), (0.1, amount), (0.6, amount), (0.85, amount), (1.1, amount)],
        };

        Closeness.Absolute(TrinomialTree.Price(option, vol, 8000), option.Price(vol), 1e-3);
    }

    [Fact]
    public void Price_DividendADayBeforeExpiry_IsTheKnownValue()
    {
        var option = new AmericanOption(OptionType.Call, 2900, 2800, 28 / 365.0, 0) { Dividends = [(27 / 365.0, 40)] };

        Closeness.Absolute(124.30, option.Price(0.2), 0.005);
    }

    [Theory]
    [InlineData(OptionType.Call, 0.05, 0)]
    [InlineData(OptionType.Call, 0.05, -0.02)]
    [InlineData(OptionType.Put, -0.01, 0)]
    [InlineData(OptionType.Put, -0.02, -0.01)]
    public void Price_WhereExerciseNeverPays_IsBlacks(OptionType type, double rate, double yield)
    {
        double european = Black.Price(type, 100 * double.Exp(rate - yield), 95, 1, 0.3, double.Exp(-rate));

        Closeness.Relative(european, new AmericanOption(type, 100, 95, 1, rate, yield).Price(0.3), 1e-13);
    }

    [Fact]
    public void Greeks_WithNoEarlyExercise_AreBlackScholes()
    {
        var greeks = new AmericanOption(OptionType.Call, 100, 100, 1, 0.05).Greeks(0.2);
        double density = Normal.Pdf(0.35), bonds = 100 * double.Exp(-0.05) * Normal.Cdf(0.15);

        Closeness.Relative(Normal.Cdf(0.35), greeks.Delta, 1e-4);
        Closeness.Relative(density / 20, greeks.Gamma, 1e-4);
        Closeness.Relative(100 * density, greeks.Vega, 1e-4);
        Closeness.Relative(-10 * density - 0.05 * bonds, greeks.Theta, 1e-4);
        Closeness.Relative(bonds, greeks.Rho, 1e-4);
    }

    [Theory]
    [InlineData(OptionType.Put, 0.06, 0.01, 0)]
    [InlineData(OptionType.Put, -0.02, -0.04, 0)]
    [InlineData(OptionType.Call, 0.03, 0, 3)]
    public void Greeks_BeforeExercise_SatisfyThePricingEquation(OptionType type, double rate, double yield, double dividend)
    {
        var greeks = new AmericanOption(type, 100, 103, 1, rate, yield) { Dividends = [(0.6, dividend)] }.Greeks(0.25);
        double diffusion = 0.25 * 0.25 / 2 * 100 * 100 * greeks.Gamma;

        Closeness.Absolute(rate * greeks.Price, greeks.Theta + diffusion + (rate - yield) * 100 * greeks.Delta, 2e-3 * diffusion);
    }

    [Theory]
    [InlineData(OptionType.Put, 110, 0.2, 0)]
    [InlineData(OptionType.Put, 60, 1.5, 0)]
    [InlineData(OptionType.Call, 95, 0.35, 2)]
    public void ImpliedVol_OfAPrice_IsItsVol(OptionType type, double strike, double vol, double dividend)
    {
        var option = new AmericanOption(type, 100, strike, 0.5, 0.05) { Dividends = [(0.4, dividend)] };

        Closeness.Absolute(vol, option.ImpliedVol(option.Price(vol)).Vol, 1e-7);
    }

    [Theory]
    [InlineData(19.9, ImpliedVolStatus.BelowIntrinsic)]
    [InlineData(20, ImpliedVolStatus.Indeterminate)]
    [InlineData(120, ImpliedVolStatus.AboveMaximum)]
    [InlineData(double.NaN, ImpliedVolStatus.InvalidInput)]
    public void ImpliedVol_OfAPriceThatFixesNone_SaysWhy(double price, ImpliedVolStatus reason) =>
        Assert.Equal(new ImpliedVol(double.NaN, reason), new AmericanOption(OptionType.Put, 100, 120, 1, 0.05).ImpliedVol(price));

    [Fact]
    public void Price_BadInput_NamesIt()
    {
        var option = new AmericanOption(OptionType.Put, 100, 100, 1, 0.05);

        Assert.Contains("Spot", Refusal(option with { Spot = -1 }, 0.2), StringComparison.Ordinal);
        Assert.Contains("vol", Refusal(option, double.NaN), StringComparison.Ordinal);
        Assert.Contains("dividends", Refusal(option with { Dividends = [(0.5, 150)] }, 0.2), StringComparison.Ordinal);

        static string Refusal(AmericanOption bad, double vol) => Assert.Throws<ArgumentOutOfRangeException>(() => bad.Price(vol)).Message;
    }

    [Fact]
    public void QuickNormal_Anywhere_IsWithinItsStatedError()
    {
        for (double x = -50; x < 50; x += 0.01)
            Closeness.Absolute(Normal.Cdf(x), QuickNormal.Cdf<Scalar>(x).Value, 1.5e-7, x);
    }
}
