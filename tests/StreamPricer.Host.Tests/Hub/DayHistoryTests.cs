using StreamPricer.Host.Hub;
using static StreamPricer.Host.Tests.KnownSurfaces;

namespace StreamPricer.Host.Tests.Hub;

public class DayHistoryTests
{
    private const string Near = "2025-04-11T20:00:00Z", Far = "2025-06-20T20:00:00Z";
    private static readonly DateTimeOffset Open = Instant("2025-03-20T13:30:00Z");

    private readonly DayHistory history = new();

    [Theory]
    [InlineData("SPX", 12, 0.2)]
    [InlineData("SPX", 24, 0.3)]
    [InlineData("BTC", 12, 0.3)]
    public void Opening_IsTheFirstSurfaceOfTheUnderlyingsOwnDay(string underlying, int hoursLater, double vol)
    {
        history.Add(Flat(underlying, Open, 0.2, Near, Far));
        history.Add(Flat(underlying, Open.AddHours(hoursLater), 0.3, Near, Far));

        Assert.Equal(vol, history.Opening!.Smiles[Instant(Far)].AtmVol, 1e-3);
    }

    [Fact]
    public void Opening_OfABookThatFillsByExpiry_WaitsForEach()
    {
        history.Add(Flat("ACME", Open, 0.2, Near));
        history.Add(Flat("ACME", Open.AddSeconds(1), 0.3, Near, Far));
        history.Add(Flat("ACME", Open.AddSeconds(2), 0.4, Near, Far));

        Assert.Equal([0.2, 0.3], history.Opening!.Smiles.Values.Select(smile => double.Round(smile.AtmVol, 3)));
        Assert.Equal(Open.AddSeconds(1), history.Opening.Point.Time);
    }

    [Fact]
    public void Points_OfALongDay_AreThinnedButSpanIt()
    {
        for (int minute = 0; minute < 600; minute++)
            history.Add(Flat("ACME", Open.AddMinutes(minute), 0.2, Far));

        var points = history.Points();
        Assert.InRange(points.Length, 120, 240);
        Assert.Equal(Open, points[0].Time);
        Assert.All(points.Zip(points.Skip(1), (a, b) => b.Time - a.Time), gap => Assert.InRange(gap.TotalMinutes, 1, 8));
    }
}
