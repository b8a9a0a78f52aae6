using StreamPricer.Math.American;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Tests.Pricing;

namespace StreamPricer.Math.Tests.American;

public class EventPremiumTests
{
    private const int Steps = 2000;

    [Theory]
    [InlineData(OptionType.Put, 115, 0.25, 0.1, 0.5, 0, 0)]
    [InlineData(OptionType.Put, 115, 0.25, 0.9, 0.5, 0, 0)]
    [InlineData(OptionType.Put, 130, 1, 0.3, 0.25, 0, 0)]
    [InlineData(OptionType.Call, 85, 0.5, 0.6, 0.5, 0.15, 0)]
    [InlineData(OptionType.Call, 90, 0.5, 0.8, 0.5, 0, 3)]
    [InlineData(OptionType.Put, 115, 0.5, 0.2, 0.5, 0, 1)]
    public void Price_WithAnEvent_IsTheTreesAndNotTheEvenClocks(
        OptionType type, double strike, double years, double when, double size, double yield, double dividend)
    {
        var option = new AmericanOption(type, 100, strike, years, 0.06, yield) { Dividends = [(years / 2, dividend)] };
        var even = CarryPath.FromSpot(years, 100, double.Exp(-0.06 * years), (0.06 - yield) * years, option.Dividends);
        var lump = ((int)(when * Steps), (int)(size * Steps));
        double truth = TrinomialTree.Price(option, 0.25, Steps, lump: lump);
        double european = TrinomialTree.Price(option, 0.25, Steps, american: false, lump);
        double vol = Black.ImpliedVol(type, even.Forward, strike, years, european, even.Discount).Vol;

        double price = AmericanValuation.Price(type, strike, vol, even with { Events = new([(when * years, size * years)], years) });

        Closeness.Absolute(truth, price, 1e-4 * double.Max(100, strike));
        Assert.True(double.Abs(AmericanValuation.Price(type, strike, vol, even) - truth) > 2 * double.Abs(price - truth));
    }
}
