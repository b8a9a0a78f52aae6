using StreamPricer.Actors.Pricing;
using static StreamPricer.Actors.Tests.FlatMarket;

namespace StreamPricer.Actors.Tests.Pricing;

public class LastSurfacesTests
{
    [Fact]
    public void Tape_GivesEachUnderlyingsLastBookByName()
    {
        var updates = LastSurfaces.Fit([.. Chain("B", Open, 0.4), .. Chain("A", Open, 0.2), .. Chain("B", Open.AddMinutes(1), 0.3)]);

        Assert.Equal([("A", 0.2), ("B", 0.3)], updates.Select(last => (last.Underlying, double.Round(last.Surface.Slices[0].AtmVol, 3))));
        Assert.All(updates, update => Assert.Equal(36, update.Quotes!.Count));
    }

    [Fact]
    public void OwnSettings_ApplyToThatUnderlyingAlone()
    {
        var brief = new UnderlyingSettings { MaxQuoteAge = TimeSpan.FromSeconds(10) };
        var settings = new PricerSettings { Underlyings = new Dictionary<string, UnderlyingSettings> { ["A"] = brief } };
        var later = Open.AddMinutes(1);

        var updates = LastSurfaces.Fit([.. Chain("A", Open), .. Chain("B", Open), Spot(later), Spot(later, underlying: "B")], settings);

        Assert.Equal([0, 2], updates.Select(update => update.Surface.Slices.Count));
    }

    [Fact]
    public void RefusedQuote_ThrowsUnlessSomebodyIsTold()
    {
        var settings = new PricerSettings { Limits = new PricerLimits { Underlyings = 1 } };
        var told = new List<Rejection>();

        Assert.Throws<ArgumentException>(() => LastSurfaces.Fit([Spot(Open), Spot(Open, underlying: "B")], settings));
        Assert.Single(LastSurfaces.Fit([Spot(Open), Spot(Open, underlying: "B")], settings, told.Add));
        Assert.Equal("too many underlyings: B would pass the limit of 1, set by limits.underlyings", Assert.Single(told).Description);
    }
}
