using StreamPricer.Math.American;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Exact;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Risk;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Tests.Calibration;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Risk;

public class PortfolioTests
{
    private static readonly KnownMarket Market = new() { Rate = 0.06 };
    private static readonly Surface Fitted = Market.Fit();

    public static TheoryData<ExerciseStyle, SpotRule> Kinds => new()
    {
        { ExerciseStyle.European, SpotRule.StickyStrike },
        { ExerciseStyle.European, SpotRule.StickyMoneyness },
        { ExerciseStyle.American, SpotRule.StickyStrike },
        { ExerciseStyle.American, SpotRule.StickyMoneyness },
    };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Profits_EqualFullRepricing(ExerciseStyle exercise, SpotRule rule)
    {
        var random = new Random(1);
        for (int i = 0; i < 30; i++)
        {
            var option = new OptionContract(In(random.Next(20, 400)), random.Next(3500, 4600), (OptionType)(i % 2), exercise);
            var scenario = new Scenario(0.4 * random.NextDouble() - 0.2, 0.1 * random.NextDouble() - 0.05, TimeSpan.FromDays(i % 15), rule);
            var now = Fitted.At(option.Expiry);
            double rate = -double.Log(now.Discount) / now.Years, yield = rate - double.Log(now.Forward / 4000) / now.Years;
            double Price(double spot, double years, double vol) => exercise == ExerciseStyle.American
                ? new AmericanOption(option.Type, spot, option.Strike, years, rate, yield).Price(vol)
                : Black.Price(option.Type, spot * double.Exp((rate - yield) * years), option.Strike, years, vol, double.Exp(-rate * years));

            double moved = now.Vol(rule == SpotRule.StickyStrike ? option.Strike : option.Strike / (1 + scenario.SpotShift));
            double then = Price(4000 * (1 + scenario.SpotShift), now.Years - i % 15 / 365.0, moved + scenario.VolShift);
            double profit = new Portfolio(Fitted, [Position.Of(option, -3)]).Profits(scenario)[0].Amount;

            // The reference solves American exercise more finely: this allows 2e-5 of the spot.
            double tolerance = exercise == ExerciseStyle.American ? 0.08 : 1e-9;
            Assert.Equal(then - Price(4000, now.Years, now.Vol(option.Strike)), profit / -3, tolerance);
        }
    }

    [Theory]
    [InlineData(-0.2, 4000)]
    [InlineData(-0.1, 3600)]
    [InlineData(0.1, 3800)]
    public void StickyLocalVol_InACevMarket_GivesTheExactPriceAtTheNewSpot(double shift, double strike)
    {
        const double beta = 0.2, years = 91 / 365.0;
        double nu = 0.25 * double.Pow(4000, 1 - beta);
        double Vol(double spot, double at, double expiry) => ExactCev.Value(spot, at, expiry, nu, beta).Vol.Vol;
        double Put(double spot) => Black.Price(OptionType.Put, spot, strike, years, Vol(spot, strike, years));
        var market = new KnownMarket { Rate = 0, Yield = 0, Days = [91], Vol = (k, expiry) => Vol(4000, 4000 * double.Exp(k), expiry) };
        var portfolio = new Portfolio(market.Fit(), [Position.Of(new(In(91), strike, OptionType.Put), 1)]);

        Assert.Equal(Put(4000 * (1 + shift)) - Put(4000), portfolio.Profits(new(shift, Rule: SpotRule.StickyLocalVol))[0].Amount, 0.1);
    }

    [Theory]
    [InlineData(ExerciseStyle.European, PremiumUnit.Cash)]
    [InlineData(ExerciseStyle.European, PremiumUnit.Underlying)]
    [InlineData(ExerciseStyle.American, PremiumUnit.Cash)]
    public void Exposure_WithADividend_IsTheSlopeOfSmallScenarios(ExerciseStyle exercise, PremiumUnit premium)
    {
        var portfolio = new Portfolio(
            Market.Fit(settings: new() { Dividends = [new(In(45), 60)] }),
            [Position.Of(new(In(91), 3950, OptionType.Call, exercise, premium), 200), Position.Spot(-30), Position.Future(In(91), -20)]);
        var sum = portfolio.Values.Aggregate(default(Exposure), (total, one) => total.Plus(one.Exposure!.Value));
        double Profit(double spot = 0, double vol = 0) => portfolio.Profits(new(spot, vol)).Sum(profit => profit.Amount);

        Assert.Equal(0, Profit(), 1e-7);
        Assert.Equal(1, (Profit(0.005) - Profit(-0.005)) / 0.01 / sum.CashDelta, 3e-3);
        Assert.Equal(1, (Profit(0.01) + Profit(-0.01)) / 1e-4 / sum.CashGamma, 2e-2);
        Assert.Equal(1, (Profit(vol: 0.002) - Profit(vol: -0.002)) / 0.004 / sum.Vega, 3e-3);
        Assert.Equal(1, sum.SpotDelta * 4000 / sum.CashDelta, 1e-12);
    }

    [Fact]
    public void TimeShift_PastADividendAndTheExpiry_PaysOffOnTheSpotThatIsLeft()
    {
        var portfolio = new Portfolio(
            Market.Fit(settings: new() { Dividends = [new(In(5), 60)] }),
            [Position.Of(new(In(7), 4000, OptionType.Call), 1), Position.Spot(1)]);
        var profits = portfolio.Profits(new(0.05, Elapsed: TimeSpan.FromDays(10)));

        Assert.Equal(4200 - 60 - 4000, profits[0].Amount + portfolio.Values[0].Price, 1e-9);
        Assert.Equal(200, profits[1].Amount, 1e-9);
    }

    [Fact]
    public void Position_ThatCannotBeValued_HasAReasonAndNoProfit()
    {
        var portfolio =
            new Portfolio(Fitted, [Position.Of(new(In(-1), 4000, OptionType.Put), 1), Position.Of(new(In(30), 0, OptionType.Put), 1)]);

        Assert.Equal("expired", portfolio.Values[0].Reason);
        Assert.All(portfolio.Values, value => Assert.Equal((null, ValueStatus.Unavailable), (value.Exposure, value.Status)));
        Assert.All(portfolio.Profits(new(0.1)), profit => Assert.Equal(double.NaN, profit.Amount));
    }

    [Theory]
    [InlineData(ExerciseStyle.European)]
    [InlineData(ExerciseStyle.American)]
    public void VolShift_BelowZero_LeavesNoTimeValueAndSaysSo(ExerciseStyle exercise)
    {
        var portfolio = new Portfolio(Fitted, [Position.Of(new(In(30), 4200, OptionType.Call, exercise), 1)]);
        Assert.Equal(new Profit(-portfolio.Values[0].Price, HasNoVol: true), portfolio.Profits(new(VolShift: -0.5))[0]);
    }
}
