using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>
/// Where one expiry's terms gather their quadratic model. Evidence is kept apart from walls, because only evidence says how
/// well the curve is known.
/// </summary>
internal sealed class ExpiryModel
{
    /// <summary>Evidence that is linear in the smile's nodes.</summary>
    public RowStack Evidence { get; } = new();

    public RowStack Walls { get; } = new();

    /// <summary>Evidence that is linear in the coefficients themselves: its curvature.</summary>
    public double[] Block { get; } = new double[CoefficientRows.BlockLength];

    /// <summary>Half its gradient.</summary>
    public double[] Gradient { get; } = new double[Size];

    /// <summary>Whether each quote is to be weighed where the curve is about to be: see <see cref="QuoteDrift"/>.</summary>
    public bool Anticipates { get; private set; }

    /// <summary>By how much a model that anticipates exceeds the cost at the curve.</summary>
    public double Excess { get; set; }

    /// <param name="jacobian">[node, coefficient] of the expiry.</param>
    /// <param name="anticipates">See <see cref="Anticipates"/>.</param>
    public ExpiryModel Reset(double[] jacobian, bool anticipates = false)
    {
        Evidence.Reset(jacobian);
        Walls.Reset(jacobian);
        Array.Clear(Block);
        Array.Clear(Gradient);
        (Anticipates, Excess) = (anticipates, 0);
        return this;
    }
}
