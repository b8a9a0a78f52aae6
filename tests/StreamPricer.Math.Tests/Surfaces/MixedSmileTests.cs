using StreamPricer.Math.Calibration;
using StreamPricer.Math.Options;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Tests.Calibration;
using StreamPricer.Math.Tests.Smiles;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Surfaces;

/// <summary>Where linear variance would leave a free butterfly, and the search that would find it.</summary>
public class MixedSmileTests
{
    private static Surface SurfaceOf(params (double Days, SmileTable Table)[] smiles) => new(
        "XYZ",
        "spline",
        Now,
        MarketTerms.Of("XYZ", new CalibrationSettings()),
        [.. smiles.Select(
            smile => new Slice(Now, In(smile.Days), Fitted(smile.Table), default, smile.Table) { Forward = 100, Discount = 1 })]);

    private static FittedSmile Fitted(SmileTable table) => new(new GivenSmile(table), new double[SmileErrors.Count], 0, 1e9, []);

    /// <summary>The first random book with a gap of the wanted kind that linear variance cannot span.</summary>
    private static (Surface Surface, int Next) FindMixedGap(bool isBeyondLast) => (
        from seed in Enumerable.Range(0, 3000)
        let surface = new SurfaceCalibrator("XYZ").Fit(RandomBook.Of(seed), Now)
        from next in Enumerable.Range(1, surface.Slices.Count)
        where next == surface.Slices.Count == isBeyondLast && !surface.IsLinearUpTo(next)
        select (surface, next)).First();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Mixture_IsFreeOfArbitrage_AndItsLocalVolIsDupires(bool isBeyondLast)
    {
        var (surface, next) = FindMixedGap(isBeyondLast);
        var start = surface.Slices[next - 1].Expiry;
        var span = isBeyondLast ? start - Now : surface.Slices[next].Expiry - start;
        var (before, at, after) = (surface.At(start + span * 0.499), surface.At(start + span * 0.5), surface.At(start + span * 0.501));
        static double Call(Section section, double moneyness) =>
            section.Value(section.Forward * moneyness, OptionType.Call).Price / (section.Forward * section.Discount);

        Assert.Null(surface.FindArbitrage());
        double deviation = at.Deviation(0), x = double.Exp(-0.5 * deviation), h = 1e-3 * x * double.Min(1, deviation);
        double density = (Call(at, x + h) - 2 * Call(at, x) + Call(at, x - h)) / (h * h);
        double decay = (Call(after, x) - Call(before, x)) / (after.Years - before.Years);
        Assert.Equal(1, at.Density(at.Forward * x) * at.Forward / density, 1e-2);
        Assert.Equal(1, at.LocalVol(at.Forward * x) / double.Sqrt(2 * decay / (x * x * density)), 1e-2);
    }

    [Fact]
    public void FindArbitrage_NamesAButterfly() => Assert.Contains(
        "free butterfly", SurfaceOf((365, ScanTests.TableOf(k => 0.04 + 0.03 * double.Exp(-k * k / 0.01)))).FindArbitrage());

    [Fact]
    public void FindArbitrage_NamesACalendarSpread() => Assert.Contains(
        "free calendar spread", SurfaceOf((30, ScanTests.TableOf(_ => 0.01)), (60, ScanTests.TableOf(_ => 0.0099))).FindArbitrage());

    private sealed class GivenSmile(SmileTable table) : Smile(table)
    {
        public override SmileParameters Parameters => new();

        protected override double[] ComputeForwardResponse() => new double[SmileGrid.Nodes];
    }
}
