using StreamPricer.Math.Smiles;
using static StreamPricer.Math.Spline.CoefficientRows;
using static StreamPricer.Math.Spline.SplineBasis;

namespace StreamPricer.Math.Spline.Solver;

/// <summary>
/// What the mids and the priors alone say of a curve, as of its last step. Walls and penalties are left out: they would
/// claim a precision that no quote has.
/// </summary>
internal sealed class Posterior
{
    private readonly double[] data = new double[2 * BlockLength];

    /// <summary>The coefficients' inverse covariance.</summary>
    public Span<double> Information => data.AsSpan(0, BlockLength);

    /// <summary>[coefficient, error point]: the gradients of the log vols whose errors are wanted.</summary>
    private Span<double> Gradients => data.AsSpan(BlockLength);

    public void Record(ReadOnlySpan<double> information, ReadOnlySpan<double> jacobian)
    {
        information.CopyTo(Information);
        var gradients = Gradients;
        gradients.Clear();
        for (int i = 0; i < SmileErrors.Count; i++)
        {
            var row = jacobian.Slice(SmileErrors.NodeOf(i) * Size, Size);
            for (int j = 0; j < row.Length; j++)
                gradients[j * Size + i] = row[j];
        }
    }

    /// <summary>The standard deviation of a log vol with gradient g is √(gᵀ H⁻¹ g) = |U⁻ᵀ g|, where H = UᵀU.</summary>
    public double[] TakeErrors()
    {
        var errors = new double[SmileErrors.Count];
        var gradients = Gradients;
        bool isKnown = Factor(Information);
        if (isKnown)
            SolveTransposed(Information, gradients);
        for (int i = 0; i < errors.Length; i++)
        {
            double variance = 0;
            for (int j = 0; j < Size; j++)
                variance += gradients[j * Size + i] * gradients[j * Size + i];
            errors[i] = isKnown ? double.Sqrt(variance) : 1;
        }

        return errors;
    }
}
