using StreamPricer.Math.Smiles.Spline;
using StreamPricer.Math.Smiles.Spline.Costs;
using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Tests.Smiles.Spline;

/// <summary>Curves to hold cost terms against.</summary>
internal static class Slices
{
    public static readonly DateTimeOffset Now = new(2025, 3, 21, 14, 0, 0, TimeSpan.Zero);

    /// <summary>A curve with no quotes, whose log local vol has a shape in u.</summary>
    public static SplineSlice Of(double days, double scale, Func<double, double> shape)
    {
        var slice = new SplineSlice(new(Now.AddDays(days), Now, days / 365, 1, new(), 0));
        slice.SetCurve([.. Enumerable.Range(0, Size).Select(i => double.Log(scale) + shape(Centres[i]))], scale, order: 1);
        return slice;
    }

    public static void AssertGradientMatchesBumps(SplineSlice slice, ExpiryTerm term, double bump = 1e-6)
    {
        var model = new ExpiryModel().Reset(JacobianOf(slice));
        Assert.Equal(term(slice, null), term(slice, model), 1e-9);
        model.Evidence.AddTo(model.Block, model.Gradient);
        model.Walls.AddTo(model.Block, model.Gradient);
        AssertMatchesBumps(slice, model.Gradient, () => term(slice, null), bump);
    }

    public static void AssertGradientsMatchBumps(SplineSlice earlier, SplineSlice later, PairTerm term)
    {
        var model = new PairModel().Reset(JacobianOf(earlier), JacobianOf(later));
        Assert.Equal(term(earlier, later, null), term(earlier, later, model), 1e-9);
        foreach (var (slice, walls, sign) in new[] { (earlier, model.EarlierWalls!, -1), (later, model.LaterWalls!, 1) })
        {
            double[] gradient = Array.ConvertAll(model.Gradient, pull => sign * pull);
            walls.AddTo(new double[Size * Size], gradient);
            AssertMatchesBumps(slice, gradient, () => term(earlier, later, null), 1e-6);
        }
    }

    private static double[] JacobianOf(SplineSlice slice)
    {
        double[] jacobian = new double[Math.Smiles.SmileGrid.Nodes * Size];
        new SplineExpansion().Evaluate(slice.Coefficients, slice.Scale, slice.Order).WriteJacobian(jacobian);
        return jacobian;
    }

    private static void AssertMatchesBumps(SplineSlice slice, double[] halfGradient, Func<double> cost, double bump)
    {
        Assert.True(cost() > 1, "the term must be pressed for this to test anything");
        double[] start = [.. slice.Coefficients];
        for (int i = 0; i < Size; i++)
        {
            double Bumped(double by)
            {
                slice.SetCurve([.. start.Select((coefficient, j) => j == i ? coefficient + by : coefficient)]);
                return cost();
            }

            Assert.Equal((Bumped(bump) - Bumped(-bump)) / (4 * bump), halfGradient[i], 1e-5 * halfGradient.Max(double.Abs));
        }

        slice.SetCurve(start);
    }
}
