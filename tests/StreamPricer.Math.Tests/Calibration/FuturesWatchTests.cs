using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Surfaces;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Calibration;

public class FuturesWatchTests
{
    private static readonly CalibrationSettings OneAsset = new() { SeparateFutures = false };

    /// <summary>Two expiries a week apart. The first has a forward of about 60 and a vol of 62%.</summary>
    private static OptionChain Chain(double laterForward, double laterVol)
    {
        var (first, chain) = (new KnownMarket { Spot = 60, Days = [30], Vol = (_, _) => 0.62 }, new OptionChain());
        foreach (var quote in first.Quotes().Concat((first with { Spot = laterForward, Days = [37], Vol = (_, _) => laterVol }).Quotes()))
            chain.Set(quote);
        return chain;
    }

    [Theory]
    [InlineData(57, 0.45, true)]
    [InlineData(62, 0.45, true)]
    [InlineData(57, 0.6, false)]
    [InlineData(60, 0.45, false)]
    public void SeparateFutures_TakeBothFallingVarianceAndUnlinkedForwards(double forward, double vol, bool expected) =>
        Assert.Equal(expected, new FuturesWatch().Observe(new QuoteInverter("XYZ", OneAsset).Update(Chain(forward, vol), Now), Now));

    [Fact]
    public void Finding_StandsForFiveMinutesAfterTheLastSign()
    {
        var watch = new FuturesWatch();
        watch.Observe(new QuoteInverter("XYZ", OneAsset).Update(Chain(57, 0.45), Now), Now);
        Assert.Equal((true, false), (watch.Observe([], Now.AddMinutes(4)), watch.Observe([], Now.AddMinutes(6))));
    }

    [Fact]
    public void FuturesUnderAnUnknownName_EachKeepTheirOwnVol_UnlessTheSettingSaysOtherwise()
    {
        var surface = new SurfaceCalibrator("XYZ").Fit(Chain(57, 0.45), Now);

        Assert.Equal((SurfaceStatus.Ok, true), (surface.Status, surface.Terms.SeparateFutures));
        Assert.Equal([0.62, 0.45], surface.Slices.Select(slice => double.Round(slice.AtmVol, 3)));
        Assert.Equal(SurfaceStatus.Degraded, new SurfaceCalibrator("XYZ", OneAsset).Fit(Chain(57, 0.45), Now).Status);
    }

    [Fact]
    public void FallingVarianceOnOneForward_NamesTheSetting() =>
        Assert.Contains("set separateFutures", new SurfaceCalibrator("XYZ").Fit(Chain(60, 0.5), Now).Reason);
}
