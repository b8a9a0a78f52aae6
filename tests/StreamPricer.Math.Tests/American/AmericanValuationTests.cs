using StreamPricer.Math.American;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Tests.Pricing;

namespace StreamPricer.Math.Tests.American;

public class AmericanValuationTests
{
    [Fact]
    public void Price_OverRandomMarkets_IsNearTheFinePrice()
    {
        var random = new Random(1);
        var errors = new List<double>();
        for (int i = 0; i < 1000; i++)
        {
            double years = 0.005 * double.Pow(600, random.NextDouble()), vol = 0.1 * double.Pow(10, random.NextDouble());
            double rate = 0.12 * random.NextDouble() - 0.02, yield = 0.12 * random.NextDouble() - 0.04;
            double strike = 100 * double.Exp((4 * random.NextDouble() - 2) * vol * double.Sqrt(years));
            var option = new AmericanOption((OptionType)(i % 2), 100, strike, years, rate, yield);
            double price = AmericanValuation.Price(option.Type, strike, vol, PathOf(option));
            errors.Add(double.Abs(price - option.Price(vol)) / double.Max(100, strike));
        }

        errors.Sort();
        Assert.InRange(errors[950], 0, 2e-6);
        Assert.InRange(errors[^1], 0, 5e-5);
    }

    [Theory]
    [InlineData(OptionType.Call, 2900, 2800, 28, 0.2, 0, 27, 40, 0.02)]
    [InlineData(OptionType.Call, 100, 85, 360, 0.3, 0.04, 270, 3, 0.01)]
    [InlineData(OptionType.Put, 100, 110, 360, 0.3, 0.05, 90, 2, 0.01)]
    [InlineData(OptionType.Put, 100, 80, 720, 0.5, 0.05, 360, 6, 0.01)]
    public void Price_AtTheEuropeanVolOfASpotWithADividend_IsThatSpotsAmericanPrice(
        OptionType type, double spot, double strike, int days, double vol, double rate, int exDay, double amount, double tolerance)
    {
        var option = new AmericanOption(type, spot, strike, days / 365.0, rate) { Dividends = [(exDay / 365.0, amount)] };
        var path = PathOf(option);
        double european = TrinomialTree.Price(option, vol, 5040, american: false);
        double europeanVol = Black.ImpliedVol(type, path.Forward, strike, path.Years, european, path.Discount).Vol;

        Closeness.Absolute(TrinomialTree.Price(option, vol, 5040), AmericanValuation.Price(type, strike, europeanVol, path), tolerance);
    }

    [Theory]
    [InlineData(OptionType.Put, 105, 0.05, 0, 0, 1e-3)]
    [InlineData(OptionType.Put, 80, 0.05, 0.05, 0, 1e-3)]
    [InlineData(OptionType.Put, 170, 0.05, 0.01, 0, 1e-3)]
    [InlineData(OptionType.Call, 90, 0.01, 0.06, 0, 1e-3)]
    [InlineData(OptionType.Call, 90, 0.05, 0, 0, 1e-3)]
    [InlineData(OptionType.Call, 95, -0.03, -0.01, 0, 1e-2)]
    [InlineData(OptionType.Call, 95, 0.03, 0, 3, 1e-2)]
    [InlineData(OptionType.Put, 105, 0.06, 0, 1, 1e-2)]
    public void Greeks_AgainstBumpsOfThePrice_Agree(
        OptionType type, double strike, double rate, double yield, double dividend, double tolerance)
    {
        var greeks = AmericanGreeks.Of(type, strike, 0.25, Path(100, 0)).Greeks;

        // A grid's price has faint ripples, which a narrow second difference would magnify.
        double wide = tolerance > 1e-3 ? 4 : 1;

        Assert.Equal(Price(), greeks.Price);
        Agree((Price(forward: 100.3) - Price(forward: 99.7)) / 0.6, greeks.Delta);
        Agree((Price(forward: 100 + wide) - 2 * Price() + Price(forward: 100 - wide)) / (wide * wide), greeks.Gamma);
        Agree((Price(vol: 0.253) - Price(vol: 0.247)) / 0.006, greeks.Vega);
        Agree((Price(passed: 0.01) - Price(passed: -0.01)) / 0.02, greeks.Theta);

        double perRate = (AtRate(1e-5).Forward - AtRate(-1e-5).Forward) / 2e-5;
        var (same, further) = AmericanGreeks.Of(type, strike, 0.25, Path(100, 0), perRate);
        Assert.Equal(greeks, same);
        Near((Delta(vol: 0.265) - Delta(vol: 0.235)) / 0.03, further.Vanna, 0.4);
        Near((Price(vol: 0.25 + wide / 100) - 2 * Price() + Price(vol: 0.25 - wide / 100)) * 1e4 / (wide * wide), further.Volga, 40);
        Near((Delta(passed: 0.03) - Delta(passed: -0.03)) / 0.06, further.Charm, 0.1);
        Near((PriceOn(AtRate(1e-3)) - PriceOn(AtRate(-1e-3))) / 2e-3, further.Rho, 0);

        // These cross zero, so each is also allowed a share of its usual size.
        void Near(double bumped, double greek, double usual) =>
            Closeness.Absolute(bumped, greek, (0.01 + 4 * tolerance) * (double.Abs(bumped) + usual) + 1e-9);

        double Delta(double vol = 0.25, double passed = 0) => (Price(101, vol, passed) - Price(99, vol, passed)) / 2;

        double PriceOn(CarryPath path) => AmericanValuation.Price(type, strike, 0.25, path);

        CarryPath AtRate(double rise) =>
            CarryPath.FromSpot(1, Path(100, 0).Spot, double.Exp(-rate - rise), rate + rise - yield, [(0.7, dividend)]);

        void Agree(double bumped, double greek) => Closeness.Absolute(bumped, greek, tolerance * double.Abs(bumped) + 1e-9);

        double Price(double forward = 100, double vol = 0.25, double passed = 0) =>
            AmericanValuation.Price(type, strike, vol, Path(forward, passed));

        CarryPath Path(double forward, double passed) => CarryPath.ToForward(
            1 - passed, forward, double.Exp(-rate * (1 - passed)), (rate - yield) * (1 - passed), [(0.7 - passed, dividend)]);
    }

    [Fact]
    public void Greeks_OnWildInputs_AreFiniteAndWithinBounds()
    {
        var random = new Random(2);
        for (int i = 0; i < 3000; i++)
        {
            double years = Between(1e-7, 20), vol = Between(1e-3, 5), spot = Between(1e-6, 1e9), strike = spot * Between(0.01, 100);
            double rate = (random.NextDouble() - 0.3) * Between(1e-6, 0.2), yield = (random.NextDouble() - 0.5) * Between(1e-6, 0.2);
            (double, double)[] dividends = i % 5 == 0 ? [(years * random.NextDouble(), spot * Between(1e-4, 0.1))] : [];
            var type = (OptionType)(i % 2);
            var path = CarryPath.FromSpot(years, spot, double.Exp(-rate * years), (rate - yield) * years, dividends);
            if (path.Forward <= 0)
                continue;

            var ((price, delta, gamma, vega, theta), (vanna, volga, charm, rho)) =
                AmericanGreeks.Of(type, strike, vol, path, path.Forward * years);
            double european = Black.Price(type, path.Forward, strike, years, vol, path.Discount);
            double floor = double.Max(european, Payoff.Intrinsic(type, spot, strike));
            double ceiling = (type == OptionType.Call ? spot : strike) * double.Max(1, double.Exp(-double.Min(rate, yield) * years));
            string place = $"{type} {strike} at {vol} on {path}, {dividends.Length} dividends: {price}";
            Assert.True(price >= floor - 1e-12 * double.Max(spot, strike) && price <= ceiling * 1.001, place);
            Assert.True(double.IsFinite(delta + gamma + vega + theta + vanna + volga + charm + rho), place);
        }

        double Between(double low, double high) => low * double.Pow(high / low, random.NextDouble());
    }

    private static CarryPath PathOf(AmericanOption option) => CarryPath.FromSpot(
        option.Years, option.Spot, double.Exp(-option.Rate * option.Years), (option.Rate - option.Yield) * option.Years, option.Dividends);
}
