using System.Text.Json;
using StreamPricer.Actors.Messages;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;
using static StreamPricer.Actors.Tests.FlatMarket;

namespace StreamPricer.Actors.Tests.Messages;

public class MessageTests
{
    [Fact]
    public void Surface_ComesBackWithItsSequenceAndSource()
    {
        var sent = LastSurfaces.Fit(Chain("A\"<é>", Open))[0] with { Sequence = 1_800_000_000_000_001, Source = new SourcePosition(2, 40) };

        var read = SurfaceMessage.Parse(SurfaceMessage.ToBytes(sent));

        Assert.Equal((sent.Underlying, sent.Sequence, sent.Source), (read.Underlying, read.Sequence, read.Source));
        Assert.Equal(sent.Surface.At(Far).Vol(93), read.Surface.At(Far).Vol(93), tolerance: 1e-12);
    }

    [Fact]
    public void Greeks_OfAFlatSmileAreBlacks()
    {
        var update = LastSurfaces.Fit([.. Chain("A", Open), Call(Open, strike: 200, bid: 0, ask: 0)])[0];

        var greeks = JsonElement.Parse(GreeksMessage.ToBytes(update, update.Surface.Slices[0]));

        Assert.Equal(("2024-05-03T15:00:00Z", 1), (greeks.GetProperty("expiry").GetString(), greeks.GetProperty("schema").GetInt32()));
        Assert.Equal(Enumerable.Range(0, 9).Select(step => 90 + (2.5 * step)), Column(greeks, "strikes"));
        Assert.All(Column(greeks, "iv"), vol => Assert.Equal(0.2, vol, tolerance: 1e-3));
        foreach (var (name, type) in new[] { ("call", OptionType.Call), ("put", OptionType.Put) })
        {
            double[] expected = [.. Column(greeks, "strikes").Select(strike => Black.Greeks(type, 100, strike, 60 / 365.0, 0.2).Delta)];
            Assert.Equal(expected, Column(greeks, $"{name}Delta"), (a, b) => double.Abs(a - b) < 2e-3);
            Assert.Equal(expected, Column(greeks, $"{name}SmileDelta"), (a, b) => double.Abs(a - b) < 1e-2);
        }
    }

    [Theory]
    [InlineData(ExerciseStyle.European, 1e-8)]
    [InlineData(ExerciseStyle.American, 1e-4)]
    public void Greeks_AreThoseOfTheListedOptionsOnTheSurface(ExerciseStyle exercise, double tolerance)
    {
        var settings = new PricerSettings { Defaults = new() { Calibration = new() { Rates = [new(1, 0.02)] } } };
        var update = LastSurfaces.Fit([Spot(Open), .. Chain("A", Open, exercise: exercise)], settings)[0];

        var greeks = JsonElement.Parse(GreeksMessage.ToBytes(update, update.Surface.Slices[1]));

        foreach (var (side, type) in new[] { ("call", OptionType.Call), ("put", OptionType.Put) })
        {
            var values = Column(greeks, "strikes").Select(strike => update.Surface.Value(new(Far, strike, type, exercise))).ToList();
            foreach (string name in (string[])["Price", "Delta", "SmileDelta", "HedgeDelta", "Gamma", "Vega", "Theta"])
            {
                var expected = values.Select(value => (double)typeof(OptionValue).GetProperty(name)!.GetValue(value)!);
                Assert.Equal(expected, Column(greeks, side + name), (a, b) => double.Abs(a - b) < tolerance);
            }
        }
    }

    [Fact]
    public void Greeks_GoOutForTheExpiriesThatChangedAndForAllWhenStale()
    {
        var pricer = new UnderlyingPricer("A", new PricerSettings(), new SequenceCounter());
        var first = Fit(Chain("A", Open));
        var second = Fit(Chain("A", Open.AddSeconds(1)).Where(quote => quote.Contract?.Expiry == Far)
            .Select(quote => quote with { Ask = 2 * quote.Ask - quote.Bid }));
        var stale = second with { Surface = second.Surface.WithStatus(SurfaceStatus.Stale, "silence") };

        Assert.Equal([Near, Far], GreeksMessage.Changed(first, null).Select(slice => slice.Expiry));
        Assert.Equal([Far], GreeksMessage.Changed(second, first).Select(slice => slice.Expiry));
        Assert.Equal([Near, Far], GreeksMessage.Changed(stale, second).Select(slice => slice.Expiry));
        Assert.Equal("stale", JsonElement.Parse(GreeksMessage.ToBytes(stale, stale.Surface.Slices[0])).GetProperty("status").GetString());

        SurfaceUpdate Fit(IEnumerable<Quote> quotes)
        {
            foreach (var quote in quotes)
                pricer.Intake.Apply(new SourcedQuote(quote, null), null, new IntakeReport());
            return pricer.Next(null)!;
        }
    }

    private static double[] Column(JsonElement message, string name) =>
        [.. message.GetProperty(name).EnumerateArray().Select(x => x.GetDouble())];
}
