using System.Numerics.Tensors;
using static StreamPricer.Math.Smiles.Spline.CoefficientRows;
using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Smiles.Spline.Solver;

/// <summary>
/// What the mids and the priors alone say of a curve, as of its last step. Walls and penalties are left out: they would
/// claim a precision that no quote has.
/// </summary>
internal sealed class Posterior
{
    private readonly double[] information = new double[BlockLength];

    /// <summary>[error point, coefficient]: the gradients of the log vols whose errors are wanted.</summary>
    private readonly double[] rows = new double[SmileErrors.Count * Size];

    /// <summary>The coefficients' inverse covariance.</summary>
    public Span<double> Information => information;

    public void Record(ReadOnlySpan<double> evidence, ReadOnlySpan<double> jacobian)
    {
        evidence.CopyTo(information);
        for (int i = 0; i < SmileErrors.Count; i++)
            jacobian.Slice(SmileErrors.NodeOf(i) * Size, Size).CopyTo(rows.AsSpan(i * Size));
    }

    /// <summary>The standard deviation of a log vol with gradient g is √(gᵀ H⁻¹ g) = |U⁻ᵀ g|, where H = UᵀU.</summary>
    public double[] TakeErrors()
    {
        Span<double> gradients = stackalloc double[BlockLength], variances = stackalloc double[Size];
        for (int i = 0; i < SmileErrors.Count; i++)
        {
            var row = rows.AsSpan(i * Size, Size);
            for (int j = 0; j < row.Length; j++)
                gradients[j * Size + i] = row[j];
        }

        bool isKnown = Factor(information);
        if (isKnown)
            SolveTransposed(information, gradients);
        TensorPrimitives.Multiply(gradients, gradients, gradients);
        Accumulate(variances, [1], 0, gradients, Size);
        var errors = new double[SmileErrors.Count];
        for (int i = 0; i < errors.Length; i++)
            errors[i] = isKnown ? double.Sqrt(variances[i]) : 1;
        return errors;
    }
}
