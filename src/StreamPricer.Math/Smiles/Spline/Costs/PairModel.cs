using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>Where the terms of two neighbouring expiries gather their quadratic model.</summary>
internal sealed class PairModel
{
    private readonly RowStack earlierWalls = new(), laterWalls = new();

    /// <summary>Walls come in pairs of rows, one in each stack. A stack is null for an expiry that is held still.</summary>
    public RowStack? EarlierWalls { get; private set; }

    /// <inheritdoc cref="EarlierWalls"/>
    public RowStack? LaterWalls { get; private set; }

    /// <summary>Evidence on the later coefficients less the earlier: its curvature.</summary>
    public double[] Block { get; } = new double[CoefficientRows.BlockLength];

    /// <summary>Half its gradient.</summary>
    public double[] Gradient { get; } = new double[Size];

    /// <summary>A Jacobian is null for an expiry that is held still.</summary>
    public PairModel Reset(double[]? earlierJacobian, double[]? laterJacobian)
    {
        EarlierWalls = earlierJacobian is null ? null : earlierWalls.Reset(earlierJacobian);
        LaterWalls = laterJacobian is null ? null : laterWalls.Reset(laterJacobian);
        Array.Clear(Block);
        Array.Clear(Gradient);
        return this;
    }
}
