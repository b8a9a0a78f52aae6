using System.Numerics.Tensors;
using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>
/// What a log local-vol curve looks like where quotes do not say: smooth, and rising gently in the far wings. Each term is
/// the integral over u of a squared derivative over its prior variance, so it also sets the uncertainty beyond the quotes.
/// </summary>
internal static class ShapePrior
{
    /// <summary>A slope of a half in u gives the straight total variance of Lee's formula; real wings rise somewhat less.</summary>
    private const double WingSlope = 0.3;

    private const double SlopeDeviation = 1.1, BendDeviation = 1.6, ThirdDeviation = 4;

    /// <summary>The expansion's last term is mostly the fourth derivative near the money, so the fifth is held there.</summary>
    private const double MoneyFifthDeviation = 100;

    private static readonly double[] Precision = new double[CoefficientRows.BlockLength];

    /// <summary>The most likely curve, at a level of 0.</summary>
    private static readonly double[] Likeliest = new double[Size];

    static ShapePrior()
    {
        for (int i = 0; i < Size; i++)
            Likeliest[i] = WingSlope * double.Log(1 + double.Exp(3 * (double.Abs(Centres[i]) - 1.5))) / 3;
        for (int node = 0; node < SmileGrid.Nodes; node++)
        {
            double u = SmileGrid.NodeU(node);
            AddDerivative(u, 1, SlopeDeviation);
            AddDerivative(u, 2, BendDeviation);
            AddDerivative(u, 3, ThirdDeviation);
            if (double.Abs(u) < 1)
                AddDerivative(u, 5, MoneyFifthDeviation);
        }
    }

    public static void WriteLikeliest(double level, Span<double> coefficients) => TensorPrimitives.Add(Likeliest, level, coefficients);

    public static double Of(SplineSlice slice, ExpiryModel? model)
    {
        var coefficients = slice.Coefficients;
        Span<double> offsets = stackalloc double[Size], pull = stackalloc double[Size];
        for (int i = 0; i < Size; i++)
            offsets[i] = coefficients[i] - coefficients[Size / 2] - Likeliest[i];
        CoefficientRows.Accumulate(pull, offsets, 1, Precision, Size);
        if (model is not null)
        {
            CoefficientRows.Add(model.Block, Precision);
            CoefficientRows.Add(model.Gradient, pull);
        }

        return TensorPrimitives.Dot(offsets, pull);
    }

    private static void AddDerivative(double u, int derivative, double deviation)
    {
        double[] row = All(u, derivative);
        CoefficientRows.AddProduct(Precision, row, row, 1, SmileGrid.Step / (deviation * deviation));
    }
}
