using StreamPricer.Math.American;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Tests.Calibration;
using StreamPricer.Math.Tests.Pricing;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;
using static StreamPricer.Math.Tests.Carry.CarryMarkets;

namespace StreamPricer.Math.Tests.Carry;

public class AmericanQuoteTests
{
    private static readonly KnownMarket Stock =
        Tight with { Exercise = ExerciseStyle.American, Days = Years(0.25, 1), RelativeTick = 5e-5, Yield = 0 };

    [Fact]
    public void Update_OverRatesYieldsAndVols_FindsTheCarryAndTheVols()
    {
        var markets =
            from rate in new[] { -0.02, -0.006, 0, 0.01, 0.05, 0.1, 0.2 }
            from yield in new[] { -0.01, 0, 0.03, 0.15 }
            from vol in new[] { 0.1, 0.25, 0.8 }
            where double.Abs(rate - yield) < 1.6 * vol
            select Stock with { Rate = rate, Yield = yield, Vol = Skewed(vol), Spot = 37 / vol };

        Assert.All(markets, market => Assert.All(market.Invert(), expiry => AssertTruth(market, expiry)));
    }

    [Fact]
    public void Update_CarrySoHighThatNearlyAllPutsAreExercised_IsRightOrInDoubt()
    {
        var market = Stock with { Rate = 0.2, Vol = Skewed(0.1) };

        Assert.All(market.Invert().Where(expiry => expiry.Doubt is null), expiry => market.AssertForward(expiry, 2e-3));
    }

    [Fact]
    public void Update_SpotOutOfStepOrMissing_ImpliesIt()
    {
        var markets =
            from quoted in new double?[] { 0.95, 0.99, 0.998, 1.002, 1.01, 1.05, null }
            from front in new[] { 0.01, 0.25 }
            from yield in new[] { 0, 0.03 }
            select Stock with { QuotedSpot = quoted, Days = Years(front, 1), Rate = 0.05, Yield = yield };

        Assert.All(markets, market => Assert.All(market.Invert(), expiry =>
        {
            Closeness.Relative(market.Spot, expiry.ImpliedSpot!.Value, 1e-4);
            AssertTruth(market, expiry);
        }));
    }

    [Fact]
    public void Update_SpotInStep_KeepsIt() => Assert.All(Stock.Invert(), expiry => Assert.Equal(Stock.Spot, expiry.ImpliedSpot));

    [Theory]
    [InlineData(0.04, 1.0)]
    [InlineData(0, 1.0)]
    [InlineData(0.04, 1.01)]
    public void Update_ConfiguredDividends_FindsTheCarryAndTheVols(double rate, double quotedSpot)
    {
        var market = Stock with { Rate = rate, QuotedSpot = quotedSpot, Dividends = [(73, 40), (164.25, 40), (255.5, 40), (346.75, 40)] };

        Assert.All(market.Invert(), expiry => AssertTruth(market, expiry));
    }

    [Fact]
    public void Update_ADividendTomorrowThatIsNotConfigured_KeepsTheSpot()
    {
        var market = Stock with { Days = Years(0.01, 0.1), Dividends = [(1.095, 30)], RelativeTick = 2e-4 };

        var expiries = new QuoteInverter("XYZ", new CalibrationSettings()).Update(market.Chain(), Now);

        Assert.All(expiries, expiry => Closeness.Relative(market.Spot, expiry.ImpliedSpot!.Value, 1e-3));
        Assert.All(expiries, expiry => market.AssertForward(expiry, 2e-3));
    }

    [Fact]
    public void Update_LargeDividendsThatAreNeitherConfiguredNorImplied_AreSuspected()
    {
        var market = Stock with { Days = Years(0.08, 0.5), Dividends = [(18.25, 40), (109.5, 40)] };

        var expiries = new QuoteInverter("XYZ", new CalibrationSettings { ImplyDividends = false }).Update(market.Chain(), Now);

        Assert.All(expiries, expiry => Assert.Contains("cash dividend", expiry.Doubt, StringComparison.Ordinal));
    }

    [Fact]
    public void Update_OptionsOnFutures_AreExercisedIntoTheirOwnForward()
    {
        var market = Stock with { Rate = 0.06, Yield = 0.06, QuotedSpot = 0.9 };

        Assert.All(market.Invert(separateFutures: true), expiry =>
        {
            Assert.Equal(expiry.Forward, expiry.ImpliedSpot);
            AssertTruth(market, expiry);
        });
    }

    [Fact]
    public void Update_AmericanAndEuropeanInOneExpiry_AllAgree()
    {
        var european = (Stock with { Exercise = ExerciseStyle.European }).Quotes();
        var mixed = Stock.Quotes().Zip(european).Select((pair, i) => i % 3 == 0 ? pair.Second : pair.First);

        Assert.All(Stock.Invert(mixed), expiry => AssertTruth(Stock, expiry));
    }

    [Fact]
    public void Update_StaleAndSlippedQuotes_KeepsTheCarry()
    {
        var quotes = Stock.Quotes().Select((quote, i) =>
        {
            double factor = i % 11 == 3 ? 10 : i % 11 == 8 ? 0.93 : 1;
            return quote with { Bid = factor * quote.Bid, Ask = factor * quote.Ask };
        });

        Assert.All(Stock.Invert(quotes), expiry => Stock.AssertForward(expiry, 2e-4));
    }

    [Fact]
    public void Bands_AboutTheValueOfExercise_BoundOnlyWhatLiesAboveIt()
    {
        var market = Stock with { Days = Years(1), Rate = 0.1 };
        OptionQuote[] deep = [Put(8000, 3999, 3999.5), Put(8100, 4100, 4101), Put(8200, 4190, 4200), Put(60000, 55999, 56001)];

        var bands = Assert.Single(market.Invert(market.Quotes().Concat(deep))).Bands.ToArray()[^4..];

        Assert.Equal(BandFault.AskBelowIntrinsic, bands[0].Fault);
        Assert.All(bands[1..], band => Assert.Equal((BandFault.None, 0), (band.Fault, band.Low)));
        Assert.All(bands[1..], band => Assert.InRange(band.High, market.Vol(0, 1), 3));

        static OptionQuote Put(double strike, double bid, double ask) =>
            new(new OptionContract(At(1), strike, OptionType.Put, ExerciseStyle.American), bid, ask, Now);
    }

    [Theory]
    [InlineData(0.05, 0, 0.2, 0)]
    [InlineData(0.05, 0.08, 0.9, 0)]
    [InlineData(-0.02, -0.01, 0.15, 0)]
    [InlineData(0.05, 0, 0.3, 60)]
    public void Bands_AtTheirEnds_RepriceTheQuotes(double rate, double yield, double vol, double dividend)
    {
        var market = Stock with { Rate = rate, Yield = yield, Vol = Skewed(vol), Dividends = dividend > 0 ? [(73, dividend)] : [] };
        var inverter = new QuoteInverter("XYZ", market.Told);

        Assert.All(inverter.Update(market.Chain(), Now), expiry => Assert.InRange(WorstRepricing(expiry, Now, inverter.Terms), 0, 2e-5));
    }

    /// <summary>The largest gap between a side and the price at its band's end, over the forward.</summary>
    internal static double WorstRepricing(ExpiryVols expiry, DateTimeOffset now, MarketTerms terms)
    {
        double years = (expiry.Source.Expiry - now).TotalDays / 365;
        var ahead = new TermsAhead().Of(terms, now);
        var path = new CarryPath(years, expiry.Forward, expiry.Discount, expiry.ImpliedSpot!.Value, ahead.Dividends)
        {
            Events = ahead.EventsUpTo(expiry.Source.Expiry),
        };
        return expiry.Source.Quotes.ToArray().Zip(expiry.Bands.ToArray(), (quote, band) =>
            double.Max(Gap(quote.Contract, quote.Bid, band.Low), Gap(quote.Contract, quote.Ask, band.High))).Max() / expiry.Forward;

        double Gap(OptionContract option, double side, double end) => end is 0 or double.PositiveInfinity
            ? 0
            : double.Abs(AmericanValuation.Price(option.Type, option.Strike, end / double.Sqrt(years), path) - side);
    }

    private static void AssertTruth(KnownMarket market, ExpiryVols expiry)
    {
        market.AssertForward(expiry, 3e-4);
        Closeness.Absolute(market.Path(DaysTo(expiry.Source.Expiry)).Discount, expiry.Discount, 2e-3);
        Assert.InRange(market.ShareHoldingTheTruth(expiry), 0.95, 1);
        Assert.Null(expiry.Doubt);
    }
}
