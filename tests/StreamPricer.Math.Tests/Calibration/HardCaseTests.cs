using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Exact;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Calibration;

/// <summary>The kinds of input that break pricers, each on a market of its own making.</summary>
public class HardCaseTests
{
    private static void AssertRecovers(KnownMarket market, Surface surface, double tolerance, double reach = 1.5)
    {
        Assert.Equal((SurfaceStatus.Ok, null), (surface.Status, surface.FindArbitrage()));
        foreach (double days in market.Days.Where(days => days > 0))
        {
            var section = surface.At(In(days));
            Assert.Equal(1, section.Forward / market.Forward(days), 2e-4);
            for (double z = -reach; z <= reach; z += 0.25)
                Assert.Equal(market.TrueVol(market.StrikeAt(z, days), days), section.Vol(market.StrikeAt(z, days)), tolerance);
        }
    }

    [Theory]
    [InlineData(0.004)]
    [InlineData(35)]
    [InlineData(2e7)]
    public void AnyPriceLevel(double spot)
    {
        var market = new KnownMarket { Spot = spot };
        AssertRecovers(market, market.Fit(), 5e-4);
    }

    [Fact]
    public void NegativeRate_GivesDiscountsAboveOne()
    {
        var market = new KnownMarket { Rate = -0.0075, HalfSpread = 5e-4 };
        AssertRecovers(market, market.Fit(), 3e-4);
        Assert.Equal(double.Exp(0.0075), market.Fit().Slices[^1].Discount, 1e-4);
    }

    [Fact]
    public void StaleSpot_IsOnlyAHint()
    {
        var market = new KnownMarket { Yield = 0.09 };
        var chain = market.Chain();
        chain.SetSpot(market.Spot * 1.03, Now);
        AssertRecovers(market, new SurfaceCalibrator("XYZ").Fit(chain, Now), 5e-4);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(0.5)]
    public void MinutesToExpiry_BesideASeriesJustExpired(double minutes)
    {
        var market = new KnownMarket { Days = [minutes / 1440, 30], Vol = (_, years) => years < 0.01 ? 0.45 : 0.2, RelativeTick = 1e-7 };
        var expired = new OptionQuote(new(Now.AddSeconds(-1), 4000, OptionType.Call), 1, 2, Now.AddSeconds(-2));
        var surface = market.Fit([expired, .. market.Quotes()]);

        AssertRecovers(market, surface, 1e-3);
        Assert.Equal(2, surface.Slices.Count);
        Assert.Equal(
            (ValueStatus.Unavailable, "expired"), (surface.Value(expired.Contract).Status, surface.Value(expired.Contract).Reason));
    }

    [Fact]
    public void MorningAndAfternoon_AreTwoExpiries()
    {
        var market = new KnownMarket { Days = [5, 5 + 6.5 / 24], Vol = (_, years) => years < 5.1 / 365 ? 0.3 : 0.34 };
        AssertRecovers(market, market.Fit(), 5e-4);
    }

    [Fact]
    public void DirtyBook_BadQuotesAreLeftOutAndNamed()
    {
        var market = new KnownMarket { Days = [60] };
        var quotes = market.Quotes();
        quotes[21] = quotes[21] with { Bid = quotes[21].Bid * 10, Ask = quotes[21].Ask * 10 };
        quotes[56] = quotes[56] with { Bid = quotes[56].Ask, Ask = quotes[56].Bid };
        quotes[10] = quotes[10] with { Bid = quotes[10].Bid / 2, Ask = quotes[10].Ask / 2 };
        quotes[60] = quotes[60] with { Bid = 0, Ask = 0 };
        var surface = market.Fit(quotes);

        AssertRecovers(market, surface, 5e-4);
        Assert.Equal(
            [
                new(quotes[10].Contract.Strike, OptionType.Call, "ask below intrinsic value"),
                new(quotes[21].Contract.Strike, OptionType.Put, "far from its neighbours"),
                new Outlier(quotes[56].Contract.Strike, OptionType.Call, "crossed"),
            ],
            surface.Slices[0].Outliers);
    }

    [Fact]
    public void MinimumTickWings_AreBoundsAndNotPrices()
    {
        var market = new KnownMarket { Days = [14], Vol = (_, _) => 0.3, Strikes = (-12, 12, 97), RelativeTick = 1.25e-5 };
        var surface = market.Fit();

        AssertRecovers(market, surface, 1e-3, reach: 2);
        Assert.All(
            market.Quotes().Where(quote => quote.Bid == 0), quote => Assert.InRange(surface.Value(quote.Contract).Price, 0, quote.Ask));
    }

    [Fact]
    public void OneSidedQuote_HoldsTheWingThatNothingElseQuotes()
    {
        var market = new KnownMarket { Days = [30], Strikes = (-1, 1, 9) };
        var far = new OptionContract(In(30), market.StrikeAt(-4, 30), OptionType.Put);
        double free = market.Fit().Value(far).Price;

        Assert.InRange(market.Fit([.. market.Quotes(), new(far, 0, free / 3, Now)]).Value(far).Price, 0, free / 3);
        Assert.InRange(market.Fit([.. market.Quotes(), new(far, free * 1.5, 0, Now)]).Value(far).Price, free * 1.5, free * 3);
    }

    [Fact]
    public void OneStrike_GivesItsVolAndSaysTheRestIsExtrapolated()
    {
        var market = new KnownMarket { Days = [30], Strikes = (0, 0, 1) };
        var section = market.Fit().At(In(30));

        Assert.Equal(0.2, section.Vol(market.StrikeAt(0, 30)), 5e-4);
        Assert.Equal(ValueStatus.Extrapolated, section.Value(market.StrikeAt(-1, 30), OptionType.Put).Status);
        Assert.True(section.VolError(market.StrikeAt(-2, 30)) > 10 * section.VolError(market.StrikeAt(0, 30)));
    }

    [Fact]
    public void ThinExpiry_BorrowsItsNeighboursShape()
    {
        var market = new KnownMarket { Days = [30, 45, 60] };
        double money = market.StrikesOf(45).MinBy(strike => double.Abs(strike - market.Spot));
        AssertRecovers(market, market.Fit(market.Quotes().Where(q => q.Contract.Expiry != In(45) || q.Contract.Strike == money)), 3e-3);
    }

    [Fact]
    public void PremiumsInCoins()
    {
        var market = new KnownMarket { Premium = PremiumUnit.Underlying, Yield = -0.08, Vol = Ssvi(0.7, 0.1, 0.7) };
        var surface = market.Fit();

        AssertRecovers(market, surface, 1e-3);
        Assert.All(market.Quotes(), quote => Assert.InRange(surface.Value(quote.Contract).Price, quote.Bid, quote.Ask));
    }

    [Theory]
    [InlineData(0.45, 0.05)]
    [InlineData(0.45, 0.1)]
    [InlineData(0.25, 0.045)]
    public void EarningsFrown(double vol, double jump)
    {
        var market = new KnownMarket { Days = [4, 32], Vol = Jump(vol, jump), Strikes = (-2.2, 2.2, 41) };
        AssertRecovers(market, market.Fit(), 2e-3);
    }

    [Theory]
    [InlineData(0.2, 0.3, 1)]
    [InlineData(0.35, 0.6, 1)]
    [InlineData(0.2, 0.3, 2)]
    public void CevMarket_SmileDeltaAndLocalVolAreTheModels_OnAndBetweenExpiries(double vol, double beta, int order)
    {
        double nu = vol * double.Pow(4000, 1 - beta);
        var market = new KnownMarket
        {
            Rate = 0,
            Yield = 0,
            Days = [30, 90, 180, 365],
            Strikes = (-3, 3, 41),
            HalfSpread = 1e-4,
            Vol = (k, years) => ExactCev.Value(4000, 4000 * double.Exp(k), years, nu, beta).Vol.Vol,
        };
        var surface = market.Fit(settings: new() { ExpansionOrder = order });

        Assert.All(surface.Slices, slice => Assert.Equal(order, slice.Order));
        foreach (var (days, strike) in
            from days in new[] { 90, 120, 180, 300 } from strike in new[] { 3600, 4000, 4400 } select (days, strike))
        {
            var exact = ExactCev.Value(4000, strike, days / 365.0, nu, beta);
            var value = surface.Value(new(In(days), strike, OptionType.Call));
            Assert.Equal(exact.Vol.Vol, value.Iv, 1e-4);
            Assert.Equal(exact.Delta, value.SmileDelta, 1e-3);
            Assert.Equal(nu * double.Pow(strike, beta - 1), value.LocalVol, 2e-3);
        }
    }

    [Fact]
    public void FallingVariance_IsKeptForSeparateFuturesAndRefusedOtherwise()
    {
        var market = new KnownMarket { Days = [30, 37], Vol = (_, years) => years < 0.09 ? 0.9 : 0.7 };
        var futures = new SurfaceCalibrator("VIX").Fit(market.Chain(), Now);
        var shared = market.Fit();

        AssertRecovers(market, futures, 1e-3);
        Assert.Equal(0.7, futures.At(In(37)).LocalVol(4000) * double.Sqrt(ClockShare(futures, 37)), 0.01);
        Assert.Equal((SurfaceStatus.Degraded, null), (shared.Status, shared.FindArbitrage()));

        static double ClockShare(Surface surface, double days) =>
            surface.Terms.Clock.Between(Now, In(days)) / (days / 365);
    }

    [Theory]
    [InlineData(11.57, 11)]
    [InlineData(20, 14)]
    public void PricesThatAllowANegativeUnderlying_AreNotOk(double forward, double deviation)
    {
        var chain = new OptionChain();
        foreach (var (strike, type) in from i in Enumerable.Range(1, 14) from type in Enum.GetValues<OptionType>() select (2.5 * i, type))
        {
            double price = Bachelier.Price(type, forward, strike, 1, deviation);
            chain.Set(new(new(In(23), strike, type), price - 0.05, price + 0.05, Now));
        }

        var slice = Assert.Single(new SurfaceCalibrator("XYZ").Fit(chain, Now).Slices);
        Assert.Contains("below zero", slice.Reason);
    }

    [Fact]
    public void MidsWithoutSpreads_AreFittedAndNotCalledOutliers()
    {
        var market = new KnownMarket { Noise = new Random(1), HalfSpread = 3e-4, Strikes = (-2.5, 2, 41) };
        var surface = market.Fit(
            market.Quotes().Select(quote => quote with { Bid = (quote.Bid + quote.Ask) / 2, Ask = (quote.Bid + quote.Ask) / 2 }));

        AssertRecovers(market, surface, 5e-4);
        Assert.InRange(surface.Slices.Sum(slice => slice.Outliers.Count), 0, market.Quotes().Count / 20);
    }
}
