using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Dashboard;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Simulation;
using StreamPricer.Host.Tests.Http;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Tests.Dashboard;

public class UnderlyingViewTests
{
    private static readonly DateTimeOffset Start = TestSite.Start;

    [Theory]
    [InlineData("INDEX")]
    [InlineData("STOCK")]
    [InlineData("CRYPTO")]
    public void Bars_InEveryConvention_HoldTheTrueVol(string name)
    {
        var market = new SimulatedMarket(Start);

        var smile = View(LastSurfaces.Fit(market.Snapshot().Where(quote => quote.Underlying == name))[0]).Smile!;

        var bars = smile.Quotes.Where(bar => bar.Bid is not null).ToList();
        Assert.True(bars.Count > 15);
        Assert.All(bars, bar =>
            Assert.InRange(market.TrueVol(name, smile.Expiry, bar.Strike), bar.Bid!.Value - 0.001, bar.Ask!.Value + 0.001));
        double mass = smile.Curve.Zip(smile.Curve.Skip(1), (a, b) => (a.Density + b.Density) / 2 * (b.Strike - a.Strike)).Sum();
        Assert.InRange(mass, 0.97, 1.001);
    }

    [Fact]
    public void Bars_OfAWrongQuote_SayThatItWasLeftOut()
    {
        var quotes = new SimulatedMarket(Start, new() { Underlyings = 1, Expiries = 1 }).Snapshot().ToArray();
        int wrong = Array.FindLastIndex(quotes, quote => quote.Contract is { Type: OptionType.Put, Strike: < 5000 });
        quotes[wrong] = quotes[wrong] with { Bid = quotes[wrong].Bid * 1.5, Ask = quotes[wrong].Ask * 1.5 };

        var bar = Assert.Single(View(LastSurfaces.Fit(quotes)[0]).Smile!.Quotes, bar => bar.Rejected is not null);

        Assert.Equal((quotes[wrong].Contract!.Value.Strike, OptionType.Put), (bar.Strike, bar.Type));
        Assert.True(bar.Bid > bar.Vol);
    }

    [Fact]
    public void Table_OfAmericanOptions_HasTheNumbersOfPrice()
    {
        var update = LastSurfaces.Fit(new SimulatedMarket(Start).Snapshot().Where(quote => quote.Underlying == "STOCK"))[0];
        var smile = View(update).Smile!;

        Assert.All(smile.Strikes, row =>
        {
            var put = update.Surface.Value(new(smile.Expiry, row.Strike, OptionType.Put, ExerciseStyle.American));
            Assert.Equal(new OptionCells(put.Price, put.Delta, put.SmileDelta, put.HedgeDelta, put.Gamma, put.Vega, put.Theta), row.Put);
        });
    }

    [Fact]
    public void View_OfAnEmptySurface_HasNoSmile() => Assert.Null(View(LastSurfaces.Fit([new(Start, "X", null, 1, 2)])[0]).Smile);

    private static UnderlyingView View(SurfaceUpdate update) => UnderlyingView.Of(new HeldSurface(update, Start), null, new SurfaceHub());
}
