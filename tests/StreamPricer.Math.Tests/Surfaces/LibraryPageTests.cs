using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Risk;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Tests.Calibration;

namespace StreamPricer.Math.Tests.Surfaces;

/// <summary>The examples of docs/library.md, word for word.</summary>
public class LibraryPageTests
{
    private readonly KnownMarket market = new();
    private readonly DateTimeOffset now = KnownMarket.Now, expiry = KnownMarket.In(30);

    [Fact]
    public void PricingOnAPublishedSurface()
    {
        string message = SurfaceJson.Serialize(market.Fit());

        Surface surface = SurfaceJson.Parse(message);
        OptionValue value = surface.Value(new OptionContract(expiry, Strike: 3900, OptionType.Put));

        double[] strikes = [3800, 3900, 4000], vols = new double[3], callDeltas = new double[3];
        surface.At(expiry).Evaluate(strikes, vols, callDeltas);

        Section month = surface.At(surface.Time.AddDays(30));
        double riskReversal = month.AtDelta(0.25).RiskReversal, varianceVol = month.VarianceVol(), median = month.Quantile(0.5);
        double lastDaysVol = month.LocalVol(3900, from: surface.Time.AddDays(29));

        var portfolio = new Portfolio(
            surface, [Position.Of(new OptionContract(expiry, 3900, OptionType.Put), units: 100), Position.Spot(30)]);
        Profit[] crash = portfolio.Profits(new Scenario(SpotShift: -0.1, VolShift: 0.05));

        Assert.True(riskReversal < 0 && varianceVol > month.AtmVol && median > month.Forward && lastDaysVol > value.Iv, "a put skew");
        Assert.Equal(-30 * 400, crash[1].Amount, 1e-9);
        Assert.Equal(market.TrueVol(3900, 30), value.Iv, 5e-4);
        Assert.Equal(value.Iv, vols[1], 1e-12);
    }

    [Fact]
    public void FittingQuotes()
    {
        var quotes = market.Quotes();

        var chain = new OptionChain();
        foreach (OptionQuote quote in quotes)
            chain.Set(quote);

        var calibrator = new SurfaceCalibrator("XYZ");
        Surface surface = calibrator.Fit(chain, now);

        Assert.Equal(0.2, surface.Slices[1].AtmVol, 5e-4);
    }

    [Fact]
    public void FittingVols()
    {
        VolQuote[] vols =
            [new(expiry, Forward: 4000, Strike: 3800, Vol: 0.23), new(expiry, 4000, 4000, 0.20), new(expiry, 4000, 4200, 0.185)];
        Surface surface = SurfaceCalibrator.FitVols("XYZ", now, vols);

        Assert.All(vols, vol => Assert.Equal(vol.Vol, surface.At(expiry).Vol(vol.Strike), 1e-4));
    }
}
