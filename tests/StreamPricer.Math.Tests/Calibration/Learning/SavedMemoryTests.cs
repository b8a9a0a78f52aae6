using StreamPricer.Math.Calibration;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Tests.Calibration.Learning;

public class SavedMemoryTests
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    [Fact]
    public void RestoredMemory_CarriesOnAsIfNothingHadHappened()
    {
        MovingMarket steady = new(SpotRule.StickyLocalVol), restarted = new(SpotRule.StickyLocalVol);
        steady.Run(10, Day);
        restarted.Run(10, Day);
        byte[] saved = restarted.Calibrator.SaveMemory();
        restarted.Calibrator = Restored(saved);
        Assert.Equal(saved, restarted.Calibrator.SaveMemory());

        var (expected, actual) = (steady.Step(3 * Day), restarted.Step(3 * Day));

        Assert.Equal(expected.Response.Moves, actual.Response.Moves, tolerance: 0.01);
        Assert.Equal(RatioOf(expected), RatioOf(actual), tolerance: 0.005);
    }

    [Fact]
    public void StoredSurfaces_TeachWhatTheirFitsDid()
    {
        var market = new MovingMarket(SpotRule.StickyLocalVol);
        var seeded = Restored([]);
        var surfaces = market.Run(10, Day);
        surfaces.ForEach(surface => seeded.Learn(SurfaceJson.Parse(SurfaceJson.Serialize(surface))));

        Assert.Equal(surfaces[^1].Response.Tenors, seeded.Fit(market.Chain, market.Time).Response.Tenors);
        Assert.Throws<ArgumentException>(() => new SurfaceCalibrator("ABC").Learn(surfaces[0]));
    }

    [Fact]
    public void Size_IsNothingAtFirstAndSmallWithManyExpiries()
    {
        var market = new KnownMarket { Days = [.. Enumerable.Range(1, 40).Select(week => 7.0 * week)], Strikes = (-3, 2, 11) };
        var calibrator = Restored([]);
        Assert.Empty(calibrator.SaveMemory());

        calibrator.Fit(market.Chain(), KnownMarket.Now);

        Assert.InRange(calibrator.SaveMemory().Length, 1, 16_384);
    }

    [Fact]
    public void SectionOfALaterRelease_IsPassedOver()
    {
        var market = new MovingMarket(SpotRule.StickyLocalVol);
        market.Run(3, Day);
        byte[] saved = market.Calibrator.SaveMemory();

        Assert.Equal(saved, Restored([.. saved, 3, .. "new"u8, 2, 0, 0, 0, 7, 7]).SaveMemory());
    }

    [Fact]
    public void DamagedMemory_IsRefusedWithItsPlace()
    {
        var market = new MovingMarket(SpotRule.StickyLocalVol);
        market.Run(3, Day);
        byte[] saved = market.Calibrator.SaveMemory();

        Assert.Contains("version 9", Refusal([9, .. saved[1..]]), StringComparison.Ordinal);
        Assert.Contains("section 'response/1'", Refusal(saved[..200]), StringComparison.Ordinal);
        saved.AsSpan(60, 16).Fill(byte.MaxValue);
        Assert.Contains("not finite", Refusal(saved), StringComparison.Ordinal);

        static string Refusal(byte[] memory) => Assert.Throws<FormatException>(() => Restored(memory)).Message;
    }

    private static double RatioOf(Surface surface) => surface.Response.StickinessOf(surface.Slices[0])!.Value.Ratio;

    private static SurfaceCalibrator Restored(byte[] memory)
    {
        var calibrator = new SurfaceCalibrator("XYZ", MovingMarket.Calendar);
        calibrator.RestoreMemory(memory);
        return calibrator;
    }
}
