using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Calibration;

public class FuturesWatchTests
{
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
        Assert.Equal(expected, new FuturesWatch().Observe(new QuoteInverter("XYZ", new()).Update(Chain(forward, vol), Now), Now));

    [Fact]
    public void Finding_StandsForFiveMinutesAfterTheLastSign()
    {
        var watch = new FuturesWatch();
        watch.Observe(new QuoteInverter("XYZ", new()).Update(Chain(57, 0.45), Now), Now);
        Assert.Equal((true, false), (watch.Observe([], Now.AddMinutes(4)), watch.Observe([], Now.AddMinutes(6))));
    }

    [Fact]
    public void FallingVarianceOnOneForward_NamesTheSetting() =>
        Assert.Contains("set separateFutures", new SurfaceCalibrator("XYZ").Fit(Chain(60, 0.5), Now).Reason);
}
