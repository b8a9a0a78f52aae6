using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Tests.Pricing;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;
using static StreamPricer.Math.Tests.Carry.CarryMarkets;

namespace StreamPricer.Math.Tests.Carry;

public class ParityTests
{
    [Theory]
    [InlineData(4000, 0.05, 0.02, 1.0)]
    [InlineData(4000, -0.008, 0, 1.0)]
    [InlineData(0.003, 0.45, 0, 1.0)]
    [InlineData(2e7, 0.05, 0.11, 1.01)]
    [InlineData(40, 0.02, 0, null)]
    public void Update_AnyCarryAndAnySpotQuote_FindsTheTruth(double spot, double rate, double yield, double? quotedSpot)
    {
        var market = Tight with { Spot = spot, Rate = rate, Yield = yield, QuotedSpot = quotedSpot };

        Assert.All(market.Invert(), expiry =>
        {
            market.AssertForward(expiry, market.RelativeTick / 2);
            market.AssertForward(expiry, 3 * expiry.ForwardError);
            Closeness.Absolute(double.Exp(-rate * YearsTo(expiry.Source.Expiry)), expiry.Discount, 1e-4);
            Assert.Equal(1, market.ShareHoldingTheTruth(expiry));
            Assert.Null(expiry.Doubt);
            Assert.Null(expiry.ImpliedSpot);
        });
    }

    [Fact]
    public void Update_TwoFifthsOfInTheMoneyQuotesStale_IsUnmoved()
    {
        var market = Tight with { Strikes = EachSide(15) };
        var random = new Random(3);
        var old = (market with { Spot = 3950 }).Quotes().Zip(market.Quotes());
        var quotes = old.Select(pair => market.IsOutOfTheMoney(pair.Second) || random.NextDouble() > 0.4
            ? pair.Second
            : pair.First with { Contract = pair.Second.Contract });

        Assert.All(market.Invert(quotes), expiry => market.AssertForward(expiry, market.RelativeTick));
    }

    [Fact]
    public void Update_DirtyBook_NamesTheFaultsAndKeepsTheForward()
    {
        var market = Tight with { Days = Years(0.2) };
        var quotes = market.Quotes().ToArray();
        quotes[0] = quotes[0] with { Bid = 1, Ask = 2 };
        quotes[7] = quotes[7] with { Bid = 9000, Ask = 9001 };
        quotes[20] = quotes[20] with { Bid = 0, Ask = 0 };
        quotes[22] = quotes[22] with { Bid = quotes[22].Ask, Ask = quotes[22].Bid };
        quotes[24] = quotes[24] with { Bid = 10 * quotes[24].Bid, Ask = 10 * quotes[24].Ask };
        quotes[26] = quotes[26] with { Bid = quotes[26].Ask };
        quotes[27] = quotes[27] with { Ask = quotes[27].Bid };
        quotes[28] = quotes[28] with { Ask = 0 };
        quotes[30] = quotes[30] with { Bid = 0 };

        var expiry = Assert.Single(market.Invert(quotes));

        market.AssertForward(expiry, market.RelativeTick);
        Assert.Equal(BandFault.AskBelowIntrinsic, expiry.Bands[0].Fault);
        Assert.Equal(BandFault.BidAboveMaximum, expiry.Bands[7].Fault);
        Assert.Equal(BandFault.Withdrawn, expiry.Bands[20].Fault);
        Assert.Equal(BandFault.Crossed, expiry.Bands[22].Fault);
        Assert.Equal(expiry.Bands[26].High, expiry.Bands[26].Low, 1e-12);
        Assert.Equal(double.PositiveInfinity, expiry.Bands[28].High);
        Assert.Equal(0, expiry.Bands[30].Low);
    }

    [Fact]
    public void Update_ThreeTightPairsAmongVeryWideOnes_FollowsTheTightOnes()
    {
        var market = Tight with { Days = Years(0.1) };
        var quotes = market.Quotes().Select((quote, i) =>
            market.IsOutOfTheMoney(quote) || i / 2 is >= 11 and <= 13 ? quote : quote with { Bid = quote.Bid / 2, Ask = quote.Ask + 30 });

        var expiry = Assert.Single(market.Invert(quotes));

        market.AssertForward(expiry, market.RelativeTick);
        Assert.InRange(expiry.ForwardError, 0, 2 * market.RelativeTick);
    }

    [Fact]
    public void Update_EveryQuoteLockedAtATick_FindsTheCarry()
    {
        var market = Tight;
        var settlements = market.Quotes().Select(quote => quote with { Bid = quote.Ask });

        Assert.All(market.Invert(settlements), expiry =>
        {
            market.AssertForward(expiry, market.RelativeTick / 2);
            Closeness.Absolute(market.Rate, -double.Log(expiry.Discount) / YearsTo(expiry.Source.Expiry), 1e-3);
            Assert.Null(expiry.Doubt);
        });
    }

    [Fact]
    public void Update_CallsAndPutsThatAllDisagree_IsInDoubt()
    {
        var market = Tight with { Days = Years(0.5) };
        var random = new Random(4);
        var quotes = market.Quotes().Select(quote => (quote, shift: 60 * random.NextDouble()))
            .Select(noisy => noisy.quote with { Bid = noisy.quote.Bid + noisy.shift, Ask = noisy.quote.Ask + noisy.shift });

        var expiry = Assert.Single(market.Invert(quotes));

        Assert.Contains("disagree", expiry.Doubt, StringComparison.Ordinal);
        market.AssertForward(expiry, 3 * expiry.ForwardError);
    }

    [Fact]
    public void Update_MinutesToExpiry_TakesItsRateFromLaterExpiriesAndDropsTheExpired()
    {
        var market = Tight with { Days = Years(5 / 525600.0, 0.25), RelativeTick = 2e-6 };
        var expired = new OptionQuote(new OptionContract(Now, 4000, OptionType.Call), 1, 2, Now);

        var expiries = market.Invert(market.Quotes().Append(expired));

        Assert.Equal(2, expiries.Count);
        Closeness.Absolute(market.Rate, -double.Log(expiries[0].Discount) * 365 / market.Days[0], 0.002);
        Assert.Equal(1, market.ShareHoldingTheTruth(expiries[0]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.08)]
    public void Update_OneStrike_GivesItsVol(double rate)
    {
        var market = Tight with { Days = Years(0.25), Strikes = EachSide(0), Rate = rate, Yield = 0, Vol = Skewed(0.2, 0) };

        var expiry = Assert.Single(market.Invert());

        market.AssertForward(expiry, 1e-4);
        Closeness.Absolute(0.2, (expiry.Bands[0].Low + expiry.Bands[0].High) / 2 / 0.5, 5e-4);
    }

    [Fact]
    public void Update_PremiumsInCoins_HaveNoDiscountWhateverIsConfigured()
    {
        var market = Tight with { Premium = PremiumUnit.Underlying, Vol = Skewed(0.6), Yield = -0.08, RelativeTick = 1e-4 };
        var settings = new CalibrationSettings { Rates = [new RatePoint(1, 0.05)] };

        Assert.All(new QuoteInverter("XYZ", settings).Update(market.Chain(), Now), expiry =>
        {
            Assert.Equal(1, expiry.Discount);
            market.AssertForward(expiry, market.RelativeTick / 2);
            Assert.Equal(1, market.ShareHoldingTheTruth(expiry));
        });
    }

    [Fact]
    public void Update_SomePremiumsInCoinsAmongCash_AllAgree()
    {
        var market = Tight;
        var coins = (market with { Premium = PremiumUnit.Underlying }).Quotes();
        var mixed = market.Quotes().Zip(coins).Select((pair, i) => i % 5 < 2 ? pair.Second : pair.First);

        Assert.All(market.Invert(mixed), expiry => Assert.Equal(1, market.ShareHoldingTheTruth(expiry)));
    }

    [Fact]
    public void Update_ConfiguredRates_HaveFlatForwardRatesBetweenPoints()
    {
        var market = Tight with { Days = Years(0.1, 0.75, 2) };
        var settings = new CalibrationSettings { Rates = [new RatePoint(0.5, 0.02), new RatePoint(1, 0.04)] };

        var expiries = new QuoteInverter("XYZ", settings).Update(market.Chain(), Now);

        Assert.Equal([-0.002, -0.025, -0.08], expiries.Select(expiry => double.Round(double.Log(expiry.Discount), 9)));
        Assert.All(expiries, expiry => market.AssertForward(expiry, 1e-3));
    }

    [Fact]
    public void Update_AThinExpiryWithAWildSlope_TakesItsNeighboursRate()
    {
        var market = Tight with { Days = Years(0.4, 0.6) };
        var thin = market with { Days = Years(0.5), Rate = 0.3, Yield = 0.27, Strikes = EachSide(1) };

        var expiries = market.Invert(market.Quotes().Concat(thin.Quotes()));

        Closeness.Absolute(market.Rate, -double.Log(expiries[1].Discount) / 0.5, 0.002);
    }

    [Fact]
    public void Bands_AtTheirEnds_RepriceTheQuotes()
    {
        foreach (var expiry in Tight.Invert())
        {
            foreach (var (quote, band) in expiry.Source.Quotes.ToArray().Zip(expiry.Bands.ToArray()))
            {
                Closeness.Absolute(double.Log(quote.Contract.Strike / expiry.Forward), band.LogMoneyness, 1e-14);
                Closeness.Relative(quote.Ask, Price(band.High), 1e-7);
                Closeness.Relative(double.Max(quote.Bid, Price(0)), Price(band.Low), 1e-7);

                double Price(double deviation) =>
                    Black.Price(quote.Contract.Type, expiry.Forward, quote.Contract.Strike, 1, deviation, expiry.Discount);
            }
        }
    }
}
