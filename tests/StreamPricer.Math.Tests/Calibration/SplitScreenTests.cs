using StreamPricer.Math.Calibration;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;

namespace StreamPricer.Math.Tests.Calibration;

public class SplitScreenTests
{
    private static readonly KnownMarket Live = new() { Spot = 110, Days = [28, 63, 91, 182], Strikes = (-2, 2, 9) };

    [Theory]
    [InlineData(4, 63, true)]
    [InlineData(1.5, 63, true)]
    [InlineData(2, 28, true)]
    [InlineData(2, 182, true)]
    [InlineData(0.1, 91, true)]
    [InlineData(0.1, 182, true)]
    [InlineData(2, 63, false)]
    [InlineData(4, 28, false)]
    [InlineData(10, 182, false)]
    public void Fit_ExpiryFromBeforeASplit_IsLeftOutWithThatReason(double ratio, double days, bool hasSpot)
    {
        var chain = Live.Chain([.. (Live with { Days = [.. Live.Days.Except([days])] }).Quotes(), .. Stale(ratio, days).Quotes()]);
        chain.SetSpot(hasSpot ? Live.Spot : null, KnownMarket.Now);

        var surface = new SurfaceCalibrator("XYZ").Fit(chain, KnownMarket.Now);

        Assert.Equal(KnownMarket.In(days), Assert.Single(surface.Omitted).Expiry);
        Assert.Contains("split", surface.Omitted[0].Reason);
        Assert.Equal(1, surface.At(KnownMarket.In(days)).Forward / Live.Forward(days), 0.003);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(2)]
    [InlineData(0.125)]
    public void Fit_StaleContractsOutnumberLiveOnes_FitsTheLiveAndListsTheRest(double ratio)
    {
        var stale = (Stale(ratio, 63) with { Strikes = (-2, 2, 30) }).Quotes().Where((_, i) => i % 7 != 3).ToList();

        var slice = Live.Fit([.. Live.Quotes(), .. stale]).Slices[1];

        Assert.Equal(1, slice.Forward / Live.Forward(63), 0.001);
        Assert.Equal(0.2, slice.AtmVol, 0.002);
        Assert.Equal((18, 18, stale.Count), (slice.Fit.Quotes, slice.Fit.Inside, slice.Outliers.Count));
        Assert.InRange(slice.Outliers.Count(outlier => outlier.Reason.Contains("split")), 0.9 * stale.Count, stale.Count);
    }

    [Theory]
    [InlineData("special dividend of 10%", 100, 100, 90, 90, 90)]
    [InlineData("special dividend of 30%", 100, 100, 70, 69, 68)]
    [InlineData("special dividend before the first expiry", 100, 70, 70, 69, 68)]
    [InlineData("special dividend before the last", 100, 100, 100, 100, 68)]
    [InlineData("borrow of 250%", 100, 83, 65, 54, 29)]
    [InlineData("oil in a glut", 0, 11.6, 20, 21, 22)]
    [InlineData("vol futures in a crash", 82, 72, 45, 35, 28)]
    [InlineData("gas into the winter", 2, 2.1, 3.4, 4.6, 3.2)]
    [InlineData("power over the summer", 0, 40, 65, 42, 41)]
    [InlineData("a spot that is wrong", 440, 110, 110, 110, 110)]
    public void Apply_ForwardsThatAreSteepButReal_ScreensNothing(string market, double spot, double a, double b, double c, double d)
    {
        var expiries = Live.Days.Zip([a, b, c, d], (days, level) => Live with { Spot = level, Days = [days] });
        var chain = Live.Chain(expiries.SelectMany(expiry => expiry.Quotes()));
        chain.SetSpot(spot > 0 ? spot : null, KnownMarket.Now);

        Assert.False(Splits.AreFoundIn(chain, KnownMarket.Now), market);
    }

    [Fact]
    public void Fit_StaleSeriesComesAndGoes_FollowsTheLiveQuotesThroughout()
    {
        var (chain, calibrator) = (Live.Chain(), new SurfaceCalibrator("XYZ"));
        Surface FitAfter(int seconds, KnownMarket market)
        {
            var time = KnownMarket.Now.AddSeconds(seconds);
            market.Quotes().ForEach(quote => chain.Set(quote with { Time = time }));
            chain.SetSpot(Live.Spot, time);
            chain.RemoveQuotedUpTo(time.AddMinutes(-5));
            return calibrator.Fit(chain, time);
        }

        Assert.Single(FitAfter(1, Stale(4, 45)).Omitted);
        Assert.Equal(18, FitAfter(2, Stale(4, 63)).Slices[1].Outliers.Count);
        var moved = FitAfter(200, Live with { HalfSpread = 0.004 });
        var cleared = FitAfter(400, Live);

        Assert.Equal((1, 18, 4), (moved.Omitted.Count, moved.Slices[1].Outliers.Count, moved.Slices.Count));
        Assert.All(moved.Slices, slice => Assert.Equal(KnownMarket.Now.AddSeconds(200), slice.QuoteTime));
        Assert.Equal((0, 0, 4), (cleared.Omitted.Count, cleared.Slices[1].Outliers.Count, cleared.Slices.Count));
    }

    private static KnownMarket Stale(double ratio, double days) => Live with { Spot = Live.Spot * ratio * 1.03, Days = [days] };
}
