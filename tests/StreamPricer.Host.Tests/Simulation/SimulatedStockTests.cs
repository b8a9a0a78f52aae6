using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Simulation;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests.Simulation;

public class SimulatedStockTests
{
    /// <summary>Half a percent of the opening spot of 185, to the cent.</summary>
    private const double Dividend = 0.92, EarningsMove = 0.055;

    private static readonly DateTimeOffset Start = new(2025, 3, 3, 15, 0, 0, TimeSpan.Zero);

    /// <summary>The demo starts at any hour of any day, so its dates fall anywhere among the expiries.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1.3)]
    [InlineData(45.1)]
    [InlineData(130.6)]
    [InlineData(296.1)]
    public void Fit_WithNoSettings_FindsTheNextDividendAndEarnings(double days)
    {
        var start = Start.AddDays(days);

        var surface = Fit(new SimulatedMarket(start, new() { Underlyings = 2, Mistakes = 0.002 }).Snapshot());

        var (dividend, earnings) = (surface.Dividends[0], surface.Events[0]);
        Assert.Equal((SurfaceStatus.Ok, true, true), (surface.Status, dividend.Implied, earnings.Implied));
        Assert.Equal(Dividend, dividend.Amount, 0.1 * Dividend);
        Assert.InRange(start.AddDays(10), dividend.Earliest, dividend.Latest);
        Assert.Equal(EarningsMove, earnings.Move!.Value, 0.1 * EarningsMove);
        Assert.InRange(start.AddDays(24), earnings.Earliest, earnings.Latest);
    }

    [Fact]
    public void Spot_AcrossTheExDate_DropsByTheDividendAndLeavesTheForward()
    {
        var (stock, expiry, moment) = (Stock(strikes: 1), Start.AddDays(18), TimeSpan.FromMilliseconds(1));
        stock.Advance(Start.AddDays(10) - moment, []);
        var before = stock.Truth(expiry).Path;

        stock.Advance(Start.AddDays(10), []);

        Assert.Equal(before.Spot - Dividend, stock.Truth(expiry).Path.Spot, 0.01);
        Assert.Equal(before.Forward, stock.Truth(expiry).Forward, 0.01);
    }

    [Fact]
    public void StandingQuotes_OnKeptPremiums_HoldThePriceOfAFreshSolve()
    {
        var stock = Stock(strikes: 12);
        for (int second = 0; second <= 120; second++)
        {
            stock.Advance(Start.AddSeconds(second), []);
            Assert.All(second % 30 == 0 ? stock.StandingQuotes().Skip(1) : [], quote =>
            {
                var (option, truth) = (quote.Contract!.Value, stock.Truth(quote.Contract.Value.Expiry));
                Assert.InRange(truth.EuropeanPrice(option) + truth.Premium(option), quote.Bid, quote.Ask);
            });
        }
    }

    private static SimulatedUnderlying Stock(int strikes) => new(index: 1, Start, new() { Strikes = strikes });

    private static Surface Fit(IReadOnlyList<Quote> quotes)
    {
        var chain = new OptionChain();
        foreach (var quote in quotes.Where(quote => quote.Underlying == "STOCK"))
        {
            if (quote.Contract is { } option)
                chain.Set(new OptionQuote(option, quote.Bid, quote.Ask, quote.Time));
            else
                chain.SetSpot((quote.Bid + quote.Ask) / 2, quote.Time);
        }

        return new SurfaceCalibrator("STOCK").Fit(chain, quotes[0].Time);
    }
}
