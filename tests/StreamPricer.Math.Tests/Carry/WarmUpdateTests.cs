using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Tests.Pricing;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;
using static StreamPricer.Math.Tests.Carry.CarryMarkets;

namespace StreamPricer.Math.Tests.Carry;

public class WarmUpdateTests
{
    [Theory]
    [InlineData(ExerciseStyle.European)]
    [InlineData(ExerciseStyle.American)]
    public void Update_AfterATick_ChangesOnlyThatExpiry(ExerciseStyle exercise)
    {
        var market = Tight with { Exercise = exercise };
        var chain = market.Chain();
        var inverter = new QuoteInverter("XYZ", market.Told);
        var first = inverter.Update(chain, Now).ToArray();
        var later = Now.AddSeconds(2);
        var quote = chain.Expiries[1].Quotes[24];
        double high = first[1].Bands[24].High;

        chain.SetSpot(4003, later);
        Assert.Equal([1, 1, 1], inverter.Update(chain, later).Select(expiry => expiry.Version));

        chain.Set(quote with { Ask = quote.Ask + market.RelativeTick * market.Spot });
        Assert.Equal(first, inverter.Update(chain, later));
        Assert.Equal([1, 2, 1], first.Select(expiry => expiry.Version));
        Assert.True(first[1].Bands[24].High > high);
    }

    [Theory]
    [InlineData(ExerciseStyle.European)]
    [InlineData(ExerciseStyle.American)]
    public void Update_AnyOneQuoteMovedByATick_MovesTheForwardByAFraction(ExerciseStyle exercise)
    {
        var market = Tight with { Exercise = exercise, Days = Years(0.25) };
        var quotes = market.Quotes().ToArray();
        double forward = market.Invert(quotes)[0].Forward, tick = market.RelativeTick * market.Spot;

        Assert.All(quotes, quote =>
        {
            var moved = quotes.Append(quote with { Bid = quote.Bid + tick, Ask = quote.Ask + tick });
            Closeness.Absolute(forward, market.Invert(moved)[0].Forward, 0.25 * tick);
        });
    }

    [Theory]
    [InlineData(ExerciseStyle.European, 1.0)]
    [InlineData(ExerciseStyle.American, 1.0)]
    [InlineData(ExerciseStyle.American, null)]
    public void Update_AlongAMovingMarket_TracksItWithoutAllocating(ExerciseStyle exercise, double? quotedSpot)
    {
        var market = Tight with { Exercise = exercise, QuotedSpot = quotedSpot, Dividends = [(109.5, 20)], RelativeTick = 5e-5 };
        var inverter = new QuoteInverter("XYZ", market.Told);
        var chain = market.Chain();
        var contracts = market.Quotes().Select(quote => quote.Contract).ToArray();
        var random = new Random(5);
        var allocated = new List<long>();
        for (int step = 0; step < 12; step++)
        {
            market = market with { Spot = market.Spot * (1 + 0.01 * (random.NextDouble() - 0.5)), Vol = Skewed(market.Vol(0, 1) * 1.01) };
            chain.SetSpot(market.Spot * quotedSpot, Now);
            foreach (var contract in contracts)
                chain.Set(market.Quote(DaysTo(contract.Expiry), contract.Strike, contract.Type));

            long before = GC.GetAllocatedBytesForCurrentThread();
            var expiries = inverter.Update(chain, Now);
            allocated.Add(GC.GetAllocatedBytesForCurrentThread() - before);
            Assert.All(expiries, expiry => Assert.InRange(market.ShareHoldingTheTruth(expiry), 0.95, 1));
        }

        Assert.Equal(0, allocated[6..].Min());
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(30, 0)]
    [InlineData(30, 0.05)]
    public void Update_AlongACalmMarket_KeepsTheBandsOnTheirQuotes(double dividend, double move)
    {
        var market = Tight with
        {
            Exercise = ExerciseStyle.American,
            Days = [20, 100, 400],
            Dividends = dividend > 0 ? [(15, dividend), (106, dividend), (197, dividend)] : [],
            Events = move > 0 ? [(40, move)] : [],
            SpreadShare = 0.002,
        };
        var inverter = new QuoteInverter("XYZ", market.Told with { Events = move > 0 ? [new VarianceEvent(In(40), 20)] : [] });
        var (chain, contracts, random) = (market.Chain(), market.Quotes().Select(quote => quote.Contract).ToArray(), new Random(2));
        for (int step = 1; step <= 30; step++)
        {
            market = market with { Spot = market.Spot * (1 + 6e-4 * (random.NextDouble() - 0.3)), Vol = Skewed(0.2 + 2e-4 * step) };
            chain.SetSpot(market.Spot, Now);
            foreach (var contract in contracts)
                chain.Set(market.Quote(DaysTo(contract.Expiry), contract.Strike, contract.Type));

            Assert.All(inverter.Update(chain, Now), expiry =>
                Assert.InRange(AmericanQuoteTests.WorstRepricing(expiry, Now, inverter.Terms), 0, 2e-5));
        }
    }

    [Fact]
    public void Update_AsHoursPass_KeepsTheDiscountAtTheRate()
    {
        var market = Tight with { Days = Years(1 / 365.0, 0.5) };
        var chain = market.Chain();
        var inverter = new QuoteInverter("XYZ", market.Told);
        inverter.Update(chain, Now);

        var expiry = inverter.Update(chain, Now.AddHours(23))[0];

        Closeness.Absolute(market.Rate, -double.Log(expiry.Discount) * 365 * 24, 0.005);
    }

    [Fact]
    public void Update_OnceADividendHasPassed_ReadsAmericanQuotesWithoutIt()
    {
        var market = Tight with { Exercise = ExerciseStyle.American, Days = Years(0.1), Dividends = [(0.000365, 1)] };
        var chain = market.Chain();
        var inverter = new QuoteInverter("XYZ", market.Told);
        var later = Now.AddMinutes(1);
        inverter.Update(chain, Now);

        Assert.InRange(AmericanQuoteTests.WorstRepricing(inverter.Update(chain, later)[0], later, inverter.Terms), 0, 2e-6);
    }

    [Fact]
    public void Update_AsExpiriesComeAndGo_FollowsTheChain()
    {
        var market = Tight with { Days = Years(0.1, 1) };
        var chain = market.Chain();
        var inverter = new QuoteInverter("XYZ", market.Told);
        var last = inverter.Update(chain, Now)[1];
        foreach (var quote in (market with { Days = Years(0.5) }).Quotes())
            chain.Set(quote);
        foreach (var quote in chain.Expiries[0].Quotes.ToArray())
            chain.Set(new OptionQuote(quote.Contract, 0, 0, Now));

        var expiries = inverter.Update(chain, Now);
        Assert.Equal(chain.Expiries.Select(expiry => expiry.Expiry), expiries.Select(expiry => expiry.Source.Expiry));
        Assert.Equal(["every quote is withdrawn", null, null], expiries.Select(expiry => expiry.Failure));
        Assert.Same(last, Assert.Single(inverter.Update(chain, At(0.6))));
    }
}
