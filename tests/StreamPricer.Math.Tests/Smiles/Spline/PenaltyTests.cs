using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Smiles.Spline.Costs;

namespace StreamPricer.Math.Tests.Smiles.Spline;

public class PenaltyTests
{
    private static Func<double, double> Wings(double slope) => u => slope * (double.Hypot(u, 1) - 1);

    [Theory]
    [InlineData(0.6, 1.2)]
    [InlineData(0.1, -0.1)]
    public void Butterfly_SteepOrFallingWings_GradientMatchesBumps(double scale, double wingSlope) =>
        Slices.AssertGradientMatchesBumps(Slices.Of(30, scale, Wings(wingSlope)), ButterflyPenalty.Of);

    [Fact]
    public void Calendar_CrossingWings_GradientsMatchBumps() =>
        Slices.AssertGradientsMatchBumps(Slices.Of(30, 0.06, Wings(0.5)), Slices.Of(40, 0.07, Wings(0.2)), CalendarPenalty.Of);

    [Fact]
    public void Shape_SteepWings_GradientMatchesBumps() =>
        Slices.AssertGradientMatchesBumps(Slices.Of(30, 0.06, Wings(1.2)), ShapePrior.Of);

    [Fact]
    public void Memory_NearAndFarFromWhatIsRecalled_GradientMatchesBumps()
    {
        var slice = Slices.Of(30, 0.06, Wings(0.5));
        Recollection[] recalled = [new(null, 0, -2.7, 0.02), new(-0.2, -0.1, -0.1, 0.1), new(0.5, 0.9, 0.4, 0.01)];
        slice.Targets = slice.Targets with { Recollections = recalled };
        Slices.AssertGradientMatchesBumps(slice, MemoryPrior.Of);
    }

    [Fact]
    public void Neighbours_UnlikeWings_GradientsMatchBumps() =>
        Slices.AssertGradientsMatchBumps(Slices.Of(30, 0.06, Wings(0.5)), Slices.Of(40, 0.09, Wings(0.2)), NeighbourPrior.Of);
}
