using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Tests.Calibration;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;
using static StreamPricer.Math.Tests.Carry.CarryMarkets;

namespace StreamPricer.Math.Tests.Carry;

public class BorrowedForwardTests
{
    [Theory]
    [InlineData(ExerciseStyle.European, null, false)]
    [InlineData(ExerciseStyle.European, 1.02, true)]
    [InlineData(ExerciseStyle.American, 1.0, false)]
    [InlineData(ExerciseStyle.American, null, false)]
    public void Update_OnlyOutOfTheMoneyQuotes_JoinsTheWings(ExerciseStyle exercise, double? quotedSpot, bool separateFutures)
    {
        var market = Tight with { Exercise = exercise, QuotedSpot = quotedSpot, Yield = 0 };

        Assert.All(market.Invert(market.Quotes().Where(market.IsOutOfTheMoney), separateFutures), expiry =>
        {
            market.AssertForward(expiry, 1e-3);
            market.AssertForward(expiry, 3 * expiry.ForwardError);
            Assert.Null(expiry.Doubt);
        });
    }

    [Fact]
    public void Update_WingsWithOneStalePair_BelievesTheWings()
    {
        var market = Tight with { Days = Years(0.1) };
        var deep = market.Quotes().First();
        var quotes = market.Quotes().Where(market.IsOutOfTheMoney).Append(deep with { Bid = deep.Bid + 80, Ask = deep.Ask + 80 });

        market.AssertForward(Assert.Single(market.Invert(quotes)), 5e-4);
    }

    [Theory]
    [InlineData(0, 1.0)]
    [InlineData(2, 1.01)]
    [InlineData(2, null)]
    [InlineData(4, null)]
    public void Update_AnExpiryWithOnlyPuts_TakesItsNeighboursCarry(int bare, double? quotedSpot)
    {
        var market = Tight with { Days = Years(0.1, 0.25, 0.5, 0.75, 1), QuotedSpot = quotedSpot, Dividends = [(146, 50)] };

        var expiry = market.Invert(OnlyLowPutsAt(market, bare))[bare];

        market.AssertForward(expiry, 3e-4);
        market.AssertForward(expiry, expiry.ForwardError);
        Assert.Null(expiry.Doubt);
    }

    [Fact]
    public void Update_AnExpiryQuotedAtALaterSpot_BorrowsTheCarryButNotTheLevel()
    {
        var market = Tight with { Days = Years(0.25, 0.75) };
        var later = market with { Spot = 4100, Days = Years(0.5) };
        var chain = market.Chain();
        var time = Now.AddSeconds(1);
        chain.SetSpot(later.Spot, time);
        foreach (var quote in OnlyLowPutsAt(later, 0))
            chain.Set(quote with { Time = time });

        var expiries = new QuoteInverter("XYZ", market.Told).Update(chain, time);

        market.AssertForward(expiries[0], 1e-5);
        later.AssertForward(expiries[1], 1e-4);
    }

    [Fact]
    public void Update_SeparateFutures_ShareNoForward()
    {
        var market = Tight with { QuotedSpot = null };

        var expiries = market.Invert(OnlyLowPutsAt(market, 1), separateFutures: true);

        Assert.Equal([false, true, false], expiries.Select(expiry => expiry.Failure is not null));
    }

    [Fact]
    public void Update_OnlyPutsAndASpot_RestsOnTheSpotInDoubt()
    {
        var market = Tight with { Days = Years(0.1) };

        var expiry = Assert.Single(market.Invert(OnlyLowPutsAt(market, 0)));

        market.AssertForward(expiry, expiry.ForwardError);
        Assert.Contains("spot alone", expiry.Doubt, StringComparison.Ordinal);
    }

    [Fact]
    public void Update_OnlyCallsAndAHighSpot_KeepsThemAboveIntrinsic()
    {
        var market = Tight with { Days = Years(0.1), Rate = 0, Yield = 0, QuotedSpot = 1.01 };

        var expiry = Assert.Single(market.Invert(market.Quotes().Where(quote => quote.Contract.Type == OptionType.Call)));

        market.AssertForward(expiry, 1e-3);
        Assert.All(expiry.Bands.ToArray(), band => Assert.Equal(BandFault.None, band.Fault));
    }

    [Fact]
    public void Update_NothingToGoOn_FailsUntilASpotComes()
    {
        var market = Tight with { Days = Years(0.1), QuotedSpot = null };
        var chain = market.Chain(OnlyLowPutsAt(market, 0));
        var inverter = new QuoteInverter("XYZ", market.Told);

        var expiry = Assert.Single(inverter.Update(chain, Now));
        Assert.StartsWith("no forward", expiry.Failure, StringComparison.Ordinal);
        Assert.True(expiry.Bands.IsEmpty);

        chain.SetSpot(market.Spot, Now);
        inverter.Update(chain, Now);
        Assert.Null(expiry.Failure);
        Assert.Equal(chain.Count, expiry.Bands.Length);
    }

    private static IEnumerable<OptionQuote> OnlyLowPutsAt(KnownMarket market, int bare) => market.Quotes().Where(quote =>
        quote.Contract.Expiry != In(market.Days[bare])
        || (quote.Contract.Type == OptionType.Put && market.IsOutOfTheMoney(quote)));
}
