using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>
/// Neighbouring expiries have about the same shape in deviations and about the same vol, the more so the closer they are.
/// This is how a thin expiry borrows from the others.
/// </summary>
internal static class NeighbourPrior
{
    private const double ShapeFloor = 0.03, ShapeGrowth = 0.12;
    private const double LevelFloor = 0.1, LevelGrowth = 0.2;

    public static double Of(SplineSlice earlier, SplineSlice later, PairModel? model)
    {
        double logRatio = double.Log(later.Targets.ClockYears / earlier.Targets.ClockYears);
        double distance = double.Max(double.Abs(logRatio), 2 * double.Abs(double.Log(later.Scale / earlier.Scale)));
        double shapePrecision = 1 / (ShapeFloor * ShapeFloor + ShapeGrowth * ShapeGrowth * distance);
        double levelPrecision = 1 / (LevelFloor * LevelFloor + LevelGrowth * LevelGrowth * distance);

        ReadOnlySpan<double> below = earlier.Coefficients, above = later.Coefficients;
        Span<double> pull = stackalloc double[Size];
        double level = -logRatio / 2, cost = 0;
        for (int i = 0; i < Size; i++)
            level += AtMoney[i] * (above[i] - below[i]);
        for (int i = 1; i < Size; i++)
        {
            double change = above[i] - below[i] - (above[i - 1] - below[i - 1]);
            cost += shapePrecision * change * change;
            pull[i] += shapePrecision * change;
            pull[i - 1] -= shapePrecision * change;
        }

        if (model is not null)
        {
            CoefficientRows.Accumulate(pull, [levelPrecision * level], 1, AtMoney, 1);
            CoefficientRows.Add(model.Gradient, pull);
            AddCurvature(model.Block, shapePrecision, levelPrecision);
        }

        return cost + levelPrecision * level * level;
    }

    private static void AddCurvature(Span<double> block, double shape, double level)
    {
        for (int i = 1; i < Size; i++)
        {
            block[i * Size + i] += shape;
            block[(i - 1) * Size + i - 1] += shape;
            block[i * Size + i - 1] -= shape;
            block[(i - 1) * Size + i] -= shape;
        }

        for (int i = MoneyInterval; i < MoneyInterval + 6; i++)
            CoefficientRows.Accumulate(block[(i * Size)..], [level * AtMoney[i]], 1, AtMoney, 1);
    }
}
