using StreamPricer.Math.Approximations;
using StreamPricer.Math.Smiles;

namespace StreamPricer.Math.Tests.Smiles;

public class ScanTests
{
    internal static SmileTable TableOf(Func<double, double> variance, double? scale = null)
    {
        double unit = scale ?? double.Sqrt(variance(0));
        var points = Enumerable.Range(0, SmileGrid.Nodes).Select(node => unit * double.Sinh(SmileGrid.NodeU(node)));
        return new SmileTable().Load(unit, [.. points.Select(k => double.Log(variance(k)) / 2)]);
    }

    [Fact]
    public void Copy_ReadsAsItsTableDoes_ToTheLastDigit()
    {
        var table = TableOf(k => Svi.TotalVariance(k, 0.01, 0.1, -0.4, 0.05, 0.2));
        double[] points = [.. Enumerable.Range(-300, 600).Select(i => 0.0317 * i)], expected = new double[600], read = new double[600];

        table.LogDeviations(points, expected);
        table.Copy().LogDeviations(points, read);

        Assert.Equal(expected, read);
        Assert.Equal(points.Select(table.At), points.Select(point => table.Copy().At(point)));
        Assert.Equal(points.Select(table.At), points.Select(table.Copy().At));
    }

    [Fact]
    public void Butterfly_VogtsSvi_IsFoundWhereItsDensityIsNegative()
    {
        // Axel Vogt's example in Gatheral and Jacquier: the density is negative from about k = 0.64 to 1.26.
        var table = TableOf(k => Svi.TotalVariance(k, -0.0410, 0.1331, 0.3060, 0.3586, 0.4153));
        Assert.InRange(ButterflyScan.FindArbitrage(table)!.Value, 0.55, 1.26);
    }

    [Theory]
    [InlineData(0.6, false)]
    [InlineData(2.1, true)]
    public void Butterfly_WingSlope_IsHeldToLeesBound(double slope, bool isFound) =>
        Assert.Equal(isFound, ButterflyScan.FindArbitrage(TableOf(k => 9 + slope * double.Hypot(k, 6), scale: 1)) is not null);

    [Fact]
    public void Butterfly_RandomRipples_NeverPassesWhatADenseSearchRefuses()
    {
        var random = new Random(5);
        int passed = 0, refused = 0;
        for (int trial = 0; trial < 400; trial++)
        {
            double height = 0.08 * random.NextDouble(), frequency = 2 + 8 * random.NextDouble(), phase = 7 * random.NextDouble();
            var table = TableOf(
                k => 0.01 * double.Pow(1 + k * k / 0.01, 0.2) * (1 + height * double.Sin(frequency * double.Asinh(k / 0.1) + phase)));
            bool isSound = Enumerable.Range(-400, 3600).All(i => table.At(table.LogMoneynessAt(i / 40.0)).DensityRatio > 0);
            bool passes = ButterflyScan.FindArbitrage(table) is null;
            Assert.True(isSound || !passes, $"trial {trial}");
            (passed, refused) = (passed + (passes ? 1 : 0), refused + (isSound ? 0 : 1));
        }

        Assert.True(passed > 50 && refused > 50 && passed + refused > 380, $"{passed} passed and {refused} had arbitrage");
    }

    [Fact]
    public void Calendar_CrossingOnlyFarBeyondBothTables_IsFound()
    {
        var (earlier, later) =
            (TableOf(k => 0.01 + 0.0101 * double.Hypot(k, 0.1)), TableOf(k => 0.2 + 0.01 * double.Hypot(k, 0.1), scale: 0.15));
        Assert.True(later.Low.LogDeviation > earlier.At(later.Low.Edge).LogDeviation);
        Assert.NotNull(CalendarScan.FindArbitrage(earlier, later));
    }

    [Theory]
    [InlineData(0.0009, false)]
    [InlineData(0.0011, true)]
    public void Calendar_NarrowDip_IsFoundOnlyIfItCrosses(double depth, bool isFound)
    {
        static double Earlier(double k) => 0.01 + 0.01 * double.Hypot(k, 0.1);
        var later =
            TableOf(k => Earlier(k) + 0.001 + 0.002 * k * k / (1 + double.Abs(k)) - depth * double.Exp(-double.Pow((k - 0.05) / 0.06, 2)));
        Assert.Equal(isFound, CalendarScan.FindArbitrage(TableOf(Earlier), later) is not null);
    }

    [Fact]
    public void Calendar_KeptGaps_FollowATableThatIsLoadedAgain()
    {
        var (earlier, later, kept) = (TableOf(_ => 0.01), TableOf(k => 0.02 + 0.01 * double.Hypot(k, 0.1)), new CalendarGaps(perCell: 1));
        Assert.Null(CalendarScan.FindArbitrage(earlier, later, kept));

        // Only the money rises, so the tails alone would not tell.
        earlier.Load(earlier.Scale, TableOf(k => 0.01 + 0.02 * double.Exp(-100 * k * k)).NodeValues);
        Assert.InRange(CalendarScan.FindArbitrage(earlier, later, kept)!.Value, -0.1, 0.1);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(-0.3)]
    public void Tail_RisingOrFalling_JoinsSmoothlyAndKnowsItsDerivatives(double slope)
    {
        var tail = new Tail(1, -1, slope, 1);
        Assert.Equal((-1, slope), (tail.At(1).LogDeviation, tail.At(1).Slope));
        var (below, at, above) = (tail.At(2 - 1e-4), tail.At(2), tail.At(2 + 1e-4));
        Assert.Equal((above.LogDeviation - below.LogDeviation) / 2e-4, at.Slope, 1e-8);
        Assert.Equal((above.Slope - below.Slope) / 2e-4, at.Curvature, 1e-8);
    }
}
