using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Smiles.Spline;

public class CurveRefinementTests
{
    private const double Forward = 24410, Deviation = 0.01, Tick = 0.05;

    /// <summary>Quotes around a mixture of log-normals, some of them narrow: a lumpy density with no arbitrage.</summary>
    private static OptionChain Lumpy(int seed, double relativeSpread)
    {
        var random = new Random(seed);
        (double Weight, double Place, double Width)[] parts =
        [
            (0.45, 0.2, 0.5), (0.25, -0.3, 0.6), (0.08, -0.5, 2.2), (0.015, -1, 5),
            .. Enumerable.Range(0, 14).Select(_ => 9 * random.NextDouble() - 5)
                .Select(place => (0.03 * double.Exp(-double.Abs(place) / 1.2), place, 0.1 + 0.1 * random.NextDouble())),
        ];
        double total = parts.Sum(part => part.Weight), mean = parts.Sum(part => part.Weight * double.Exp(part.Place * Deviation)) / total;
        var chain = new OptionChain();
        foreach (var (strike, type) in
            from i in Enumerable.Range(0, 65) from type in Enum.GetValues<OptionType>() select (22800.0 + 50 * i, type))
        {
            double price = parts.Sum(part => part.Weight / total
                * Black.Price(type, Forward * double.Exp(part.Place * Deviation) / mean, strike, 1, part.Width * Deviation));
            double half = relativeSpread * price / 2;
            double bid = double.Floor((price - half) / Tick) * Tick, ask = double.Ceiling((price + half) / Tick) * Tick;
            chain.Set(new(new(In(3), strike, type), bid, ask, Now));
        }

        return chain;
    }

    private static double ZoomOf(Slice slice) => slice.Table.Scale / (slice.AtmVol * double.Sqrt(slice.Years));

    [Fact]
    public void LumpyMarkets_WithTightSpreads_AreMetWithoutArbitrage_AndReadBackTheSame()
    {
        var surfaces = Enumerable.Range(0, 12).Select(seed => new SurfaceCalibrator("XYZ").Fit(Lumpy(seed, 0.004), Now)).ToList();

        Assert.Contains(surfaces, surface => ZoomOf(surface.Slices[0]) < 0.75);
        Assert.InRange(surfaces.Average(surface => surface.Fit.Inside / 130.0), 0.96, 1);
        Assert.All(surfaces, surface => Assert.Null(surface.FindArbitrage()));
        Assert.All(
            surfaces,
            surface => Assert.Equal(surface.Slices[0].AtmVol, SurfaceJson.Parse(SurfaceJson.Serialize(surface)).Slices[0].AtmVol));
    }

    [Fact]
    public void LumpyMarkets_WithWideSpreads_KeepThePlainCurve() => Assert.All(
        Enumerable.Range(0, 6),
        seed => Assert.InRange(ZoomOf(new SurfaceCalibrator("XYZ").Fit(Lumpy(seed, 0.1), Now).Slices[0]), 0.8, 1.25));

    [Fact]
    public void RefinedCurve_FollowsItsMarketThroughEachChangeOfShape()
    {
        var (calibrator, chain) = (new SurfaceCalibrator("XYZ"), new OptionChain());
        for (int seed = 0; seed < 8; seed++)
        {
            foreach (var quote in Lumpy(seed, 0.004).Expiries[0].Quotes)
                chain.Set(quote);
            Assert.InRange(calibrator.Fit(chain, Now).Fit.Inside, 0.88 * 130, 130);
        }
    }

    [SharedFact]
    public void OneTickSpreadsAroundALumpyDensity_NineInTenAreMet()
    {
        var (name, chain, time) = MarketChains.Load("files/tight-lumpy.csv");
        var surface = new SurfaceCalibrator(name).Fit(chain, time);

        Assert.Equal((SurfaceStatus.Ok, null), (surface.Status, surface.FindArbitrage()));
        Assert.InRange(surface.Fit.Inside, 63, 70);
    }
}
