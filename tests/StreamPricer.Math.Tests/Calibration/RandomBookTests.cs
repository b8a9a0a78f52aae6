using StreamPricer.Math.Calibration;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Tests.Calibration;

public class RandomBookTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1000, 1)]
    [InlineData(2000, 2)]
    public void AnyBook_GivesASoundSurfaceOrAReason(int firstSeed, int order)
    {
        int withSlices = 0;
        for (int seed = firstSeed; seed < firstSeed + 60; seed++)
        {
            var fitted = new SurfaceCalibrator("XYZ", new() { ExpansionOrder = order }).Fit(RandomBook.Of(seed), KnownMarket.Now);
            var surface = SurfaceJson.Parse(SurfaceJson.Serialize(fitted));
            Assert.True((surface.Status == SurfaceStatus.Ok) == (surface.Reason is null), $"seed {seed}");
            Assert.Equal((seed, null), (seed, surface.FindArbitrage()));
            withSlices += surface.Slices.Count > 0 ? 1 : 0;
            foreach (var (slice, share) in from slice in surface.Slices from share in new[] { 0.01, 0.6, 1, 1.5 } select (slice, share))
                AssertNumbersAreSane(surface.At(surface.Time + (slice.Expiry - surface.Time) * share), seed);
        }

        Assert.True(withSlices > 40, "most books must be fitted, not refused");
    }

    private static void AssertNumbersAreSane(Section section, int seed)
    {
        double deviation = section.Vol(section.Forward) * double.Sqrt(section.Years);
        foreach (double z in new[] { -30, -3, -0.5, 0, 1, 4, 20 })
        {
            var value = section.Value(section.Forward * double.Exp(double.Clamp(z * deviation, -8, 8)), OptionType.Put);
            double sum =
                value.Price + value.Delta + value.Gamma + value.Vega + value.Theta + value.SmileDelta + value.LocalVol + value.IvError;
            Assert.True(double.IsFinite(sum) && value.Iv > 0 && value.LocalVol > 0 && value.IvError > 0, $"seed {seed}: {value}");
        }
    }
}
