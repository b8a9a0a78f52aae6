namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>
/// A wall that starts a margin before a no-arbitrage bound, so that a curve can press into it and still be sound.
/// Where the scans find that it did not hold, the fitter raises its strictness.
/// </summary>
/// <param name="Margin">Where it starts.</param>
/// <param name="Root">The square root of its stiffness.</param>
internal readonly record struct Penalty(double Margin, double Root)
{
    public const int MaxStrictness = 5;

    private static readonly (double Widening, double Stiffening)[] Levels =
        [.. Enumerable.Range(0, MaxStrictness + 1).Select(level => (double.Pow(1.3, level), double.Pow(2.5, level)))];

    /// <param name="margin">The margin at strictness 0.</param>
    /// <param name="rootCostAtBound">The square root of what reaching the bound itself costs then.</param>
    /// <param name="strictness">How many times it was tightened.</param>
    public static Penalty Of(double margin, double rootCostAtBound, int strictness)
    {
        var (widening, stiffening) = Levels[strictness];
        return new(margin * widening, rootCostAtBound * stiffening / (margin * widening));
    }

    public double Cost(double clearance) => clearance >= Margin ? 0 : Root * Root * (clearance - Margin) * (clearance - Margin);
}
