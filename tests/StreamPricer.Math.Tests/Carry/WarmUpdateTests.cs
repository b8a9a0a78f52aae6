using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Tests.Pricing;

namespace StreamPricer.Math.Tests.Carry;

public class WarmUpdateTests
{
    [Theory]
    [InlineData(ExerciseStyle.European)]
    [InlineData(ExerciseStyle.American)]
    public void Update_AfterATick_ChangesOnlyThatExpiry(ExerciseStyle exercise)
    {
        var market = new KnownMarket { Exercise = exercise };
        var chain = market.Chain();
        var inverter = new QuoteInverter("XYZ", market.Settings);
        var first = inverter.Update(chain, KnownMarket.Now).ToArray();
        var later = KnownMarket.Now.AddSeconds(2);
        var quote = chain.Expiries[1].Quotes[24];
        double high = first[1].Bands[24].High;

        chain.SetSpot(4003, later);
        Assert.Equal([1, 1, 1], inverter.Update(chain, later).Select(expiry => expiry.Version));

        chain.Set(quote with { Ask = quote.Ask + market.Tick * market.Spot });
        Assert.Equal(first, inverter.Update(chain, later));
        Assert.Equal([1, 2, 1], first.Select(expiry => expiry.Version));
        Assert.True(first[1].Bands[24].High > high);
    }

    [Theory]
    [InlineData(ExerciseStyle.European)]
    [InlineData(ExerciseStyle.American)]
    public void Update_AnyOneQuoteMovedByATick_MovesTheForwardByAFraction(ExerciseStyle exercise)
    {
        var market = new KnownMarket { Exercise = exercise, Years = [0.25] };
        var quotes = market.Quotes().ToArray();
        double forward = market.Invert(quotes)[0].Forward, tick = market.Tick * market.Spot;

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
        var market = new KnownMarket { Exercise = exercise, QuotedSpot = quotedSpot, Dividends = [(0.3, 20)], Tick = 5e-5 };
        var inverter = new QuoteInverter("XYZ", market.Settings);
        var chain = market.Chain();
        var contracts = market.Quotes().Select(quote => quote.Contract).ToArray();
        var random = new Random(5);
        var allocated = new List<long>();
        for (int step = 0; step < 12; step++)
        {
            market = market with { Spot = market.Spot * (1 + 0.01 * (random.NextDouble() - 0.5)), Vol = market.Vol * 1.01 };
            chain.SetSpot(market.Spot * quotedSpot, KnownMarket.Now);
            foreach (var contract in contracts)
                chain.Set(market.Quote(KnownMarket.YearsTo(contract.Expiry), contract.Strike, contract.Type));

            long before = GC.GetAllocatedBytesForCurrentThread();
            var expiries = inverter.Update(chain, KnownMarket.Now);
            allocated.Add(GC.GetAllocatedBytesForCurrentThread() - before);
            Assert.All(expiries, expiry => Assert.InRange(market.ShareHoldingTheTruth(expiry), 0.95, 1));
        }

        Assert.Equal(0, allocated[6..].Min());
    }

    [Fact]
    public void Update_AsHoursPass_KeepsTheDiscountAtTheRate()
    {
        var market = new KnownMarket { Years = [1 / 365.0, 0.5] };
        var chain = market.Chain();
        var inverter = new QuoteInverter("XYZ", market.Settings);
        inverter.Update(chain, KnownMarket.Now);

        var expiry = inverter.Update(chain, KnownMarket.Now.AddHours(23))[0];

        Closeness.Absolute(market.Rate, -double.Log(expiry.Discount) * 365 * 24, 0.005);
    }

    [Fact]
    public void Update_OnceADividendHasPassed_ReadsAmericanQuotesWithoutIt()
    {
        var market = new KnownMarket { Exercise = ExerciseStyle.American, Years = [0.1], Dividends = [(1e-6, 1)] };
        var chain = market.Chain();
        var inverter = new QuoteInverter("XYZ", market.Settings);
        var later = KnownMarket.Now.AddMinutes(1);
        inverter.Update(chain, KnownMarket.Now);

        Assert.InRange(AmericanQuoteTests.WorstRepricing(inverter.Update(chain, later)[0], later, []), 0, 2e-6);
    }

    [Fact]
    public void Update_AsExpiriesComeAndGo_FollowsTheChain()
    {
        var market = new KnownMarket { Years = [0.1, 1] };
        var chain = market.Chain();
        var inverter = new QuoteInverter("XYZ", market.Settings);
        var last = inverter.Update(chain, KnownMarket.Now)[1];
        foreach (var quote in (market with { Years = [0.5] }).Quotes())
            chain.Set(quote);
        foreach (var quote in chain.Expiries[0].Quotes.ToArray())
            chain.Set(new OptionQuote(quote.Contract, 0, 0, KnownMarket.Now));

        var expiries = inverter.Update(chain, KnownMarket.Now);
        Assert.Equal(chain.Expiries, expiries.Select(expiry => expiry.Source));
        Assert.Equal(["every quote is withdrawn", null, null], expiries.Select(expiry => expiry.Failure));
        Assert.Same(last, Assert.Single(inverter.Update(chain, KnownMarket.At(0.6))));
    }
}
