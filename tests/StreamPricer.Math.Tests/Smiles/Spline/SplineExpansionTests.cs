using MathNet.Numerics;
using MathNet.Numerics.Integration;
using StreamPricer.Math.Exact;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Smiles.Spline;

namespace StreamPricer.Math.Tests.Smiles.Spline;

public class SplineExpansionTests
{
    private const double Scale = 0.1;

    /// <summary>A skew with a dip on the call side, as an index has.</summary>
    private static readonly double[] Skewed = CoefficientsOf(u => double.Log(Scale) + 0.35 * double.Hypot(u - 0.8, 1.5) - 0.6);

    private static double[] CoefficientsOf(Func<double, double> logDeviation)
    {
        double[] us = [.. Enumerable.Range(0, SmileGrid.Nodes).Select(SmileGrid.NodeU)];
        return Fit.MultiDim([.. us.Select(u => SplineBasis.All(u, 0))], [.. us.Select(logDeviation)],
            method: MathNet.Numerics.LinearRegression.DirectRegressionMethod.QR);
    }

    private static double[] Values(double[] coefficients, int order, LaneWidth? width = null) =>
        new SplineExpansion().Evaluate(coefficients, Scale, order, width).LogDeviations.ToArray();

    private static double Curve(double k) => Skewed.Zip(SplineBasis.All(double.Asinh(k / Scale), 0)).Sum(pair => pair.First * pair.Second);

    /// <summary>(3.17)-(3.19) as the errata give them, in the spot's own coordinates, for a forward of e^x.</summary>
    private static double Direct(double x, double k, int order)
    {
        static double A(double s) => s * double.Exp(Curve(double.Log(s)));
        static double Q(double s)
        {
            double h = 2e-4 * s, first = (A(s + h) - A(s - h)) / (2 * h), second = (A(s + h) - 2 * A(s) + A(s - h)) / (h * h);
            return A(s) * second / 4 - first * first / 8;
        }

        double s = double.Exp(x), strike = double.Exp(k);
        double d = GaussLegendreRule.Integrate(eta => 1 / A(eta), strike, s, 64), zero = (x - k) / d;
        double one = zero / (d * d) * double.Log(double.Sqrt(A(s) * A(strike) / (s * strike)) / zero);
        double ratio = order < 2 ? 0 : GaussLegendreRule.Integrate(eta => Q(eta) / A(eta), strike, s, 64) / d;
        double two = -3 * one / (d * d) + 1.5 * one * one / zero + zero / (d * d) * (zero * zero / 8 + ratio);
        return double.Log(zero + (order >= 1 ? one : 0) + (order >= 2 ? two : 0));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void PublishedVols_BetweenNodes_AreTheExpansionsOwn(int order)
    {
        var table = SplineSmile.Of(Skewed, Scale, order).Table;
        foreach (double k in new[] { -0.9, -0.31, -0.12, -0.043, 0.037, 0.08, 0.21, 0.5 })
            Assert.Equal(Direct(0, k, order), table.At(k).LogDeviation, 2e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void ForwardResponse_MatchesABumpOfTheForward(int order)
    {
        var smile = SplineSmile.Of(Skewed, Scale, order);
        foreach (int node in new[] { 15, 30, 38, 50, 62 })
        {
            double k = Scale * double.Sinh(SmileGrid.NodeU(node));
            Assert.Equal((Direct(5e-4, k, order) - Direct(-5e-4, k, order)) / 1e-3, smile.ForwardResponse[node], 2e-3);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Jacobian_MatchesBumpsOfEachCoefficient(int order)
    {
        var jacobian = new double[SmileGrid.Nodes * SplineBasis.Size];
        new SplineExpansion().Evaluate(Skewed, Scale, order).WriteJacobian(jacobian);
        for (int i = 0; i < SplineBasis.Size; i++)
        {
            double[] Bumped(double by) => Values([.. Skewed.Select((c, j) => j == i ? c + by : c)], order);
            var (up, down) = (Bumped(1e-3), Bumped(-1e-3));
            for (int node = 0; node < SmileGrid.Nodes; node++)
                Assert.Equal((up[node] - down[node]) / 2e-3, jacobian[node * SplineBasis.Size + i], 1e-5);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void EveryVectorWidth_AgreesWithScalar(int lanes)
    {
        foreach (var (scalar, vector) in Values(Skewed, 2, LaneWidth.Scalar).Zip(Values(Skewed, 2, (LaneWidth)lanes)))
            Assert.Equal(scalar, vector, 1e-8);
    }

    [Theory]
    [InlineData(0, 3e-4, 1e-4)]
    [InlineData(1, 2e-6, 0)]
    [InlineData(2, 5e-7, 0)]
    public void CevCurve_ThroughTheMoney_NearsTheExactVol(int order, double most, double least)
    {
        // With beta = 0.3 the log local vol is -0.7 k.
        var smile = SplineSmile.Of(CoefficientsOf(u => double.Log(Scale) - 0.7 * Scale * double.Sinh(u)), Scale, order);
        foreach (double k in new[] { -0.1, -1e-3, -1e-9, 0, 1e-9, 1e-3, 0.1 })
        {
            double exact = ExactCev.Value(1, double.Exp(k), 1, Scale, 0.3).Vol.Vol;
            Assert.InRange(double.Abs(smile.Table.At(k).LogDeviation - double.Log(exact)), least, most);
        }
    }
}
