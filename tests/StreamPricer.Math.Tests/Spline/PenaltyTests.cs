using StreamPricer.Math.Calibration;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Spline;
using StreamPricer.Math.Spline.Costs;
using StreamPricer.Math.Targets;
using StreamPricer.Math.Tests.Calibration;
using StreamPricer.Math.Time;
using static StreamPricer.Math.Spline.SplineBasis;

namespace StreamPricer.Math.Tests.Spline;

public class PenaltyTests
{
    private static SplineSlice Slice(double days, double scale, Func<double, double> shape)
    {
        var expiry = new ExpiryFit(KnownMarket.In(days));
        expiry.Load([], [], 1, KnownMarket.Now, VarianceClock.Create(ClockKind.Calendar, []), TimeSpan.FromMinutes(2));
        var slice = new SplineSlice(expiry, 1) { Order = 1 };
        for (int i = 0; i < Size; i++)
            slice.Coefficients[i] = double.Log(scale) + shape(CentreOf(i));
        slice.Rescale(scale);
        return slice;
    }

    private static void AssertGradientMatchesBumps(SplineSlice slice, Func<RowStack?, double> cost)
    {
        double[] jacobian = new double[SmileGrid.Nodes * Size], gradient = new double[Size];
        new SplineExpansion().Evaluate(slice.Coefficients, slice.Scale, slice.Order).WriteJacobian(jacobian);
        var rows = new RowStack().Reset(jacobian);
        Assert.True(cost(rows) > 1, "the penalty must be pressed for this to test anything");
        rows.AddTo(new double[Size * Size], gradient);

        for (int i = 0; i < Size; i++)
        {
            double Bumped(double by)
            {
                slice.Coefficients[i] += by;
                slice.Expand();
                slice.Coefficients[i] -= by;
                return cost(null);
            }

            Assert.Equal((Bumped(1e-6) - Bumped(-1e-6)) / 4e-6, gradient[i], 1e-5 * gradient.Max(double.Abs));
        }
    }

    [Theory]
    [InlineData(0.6, 1.2)]
    [InlineData(0.1, -0.1)]
    public void Butterfly_SteepOrFallingWings_GradientMatchesBumps(double scale, double wingSlope)
    {
        var slice = Slice(30, scale, u => wingSlope * (double.Hypot(u, 1) - 1));
        AssertGradientMatchesBumps(slice, rows => ButterflyPenalty.Of(slice, rows));
    }

    [Fact]
    public void Calendar_CrossingWings_GradientsMatchBumps()
    {
        var (earlier, later) = (Slice(30, 0.06, u => 0.5 * (double.Hypot(u, 1) - 1)), Slice(40, 0.07, u => 0.2 * (double.Hypot(u, 1) - 1)));
        AssertGradientMatchesBumps(later, rows => CalendarPenalty.Of(earlier, later, null, rows));
        later.Expand();
        AssertGradientMatchesBumps(earlier, rows => CalendarPenalty.Of(earlier, later, rows, null));
    }
}
