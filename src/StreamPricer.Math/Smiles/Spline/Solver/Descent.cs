namespace StreamPricer.Math.Smiles.Spline.Solver;

/// <summary>What the solver knows of one expiry while a fit is under way. Nothing of it outlives the fit.</summary>
internal sealed class Descent(SplineSlice slice)
{
    public SplineSlice Slice { get; private set; } = slice;

    /// <summary>The error in the cost, in χ², that is not worth another step.</summary>
    public double Tolerance { get; set; }

    /// <summary>Levenberg's damping: the cost charged for a squared step in each coefficient.</summary>
    public double Damping { get; set; }

    /// <summary>Whether there is more to do here.</summary>
    public bool IsUnsettled { get; set; }

    /// <summary>Whether its next step is to weigh each quote where the curve is about to be.</summary>
    public bool Anticipates { get; set; }

    /// <summary>Whether it has been part of a step, and so has a <see cref="Posterior"/>.</summary>
    public bool HasStepped { get; set; }

    public Posterior Posterior { get; } = new();

    public void Reset(SplineSlice next) => (Slice, Damping, IsUnsettled, Anticipates, HasStepped) = (next, 0, false, false, false);
}
