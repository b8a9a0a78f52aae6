using StreamPricer.Math.Calibration.Targets;

namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>
/// Draws the smile to each <see cref="Recollection"/>. For a miss of z errors the cost is 2c (√(1 + z²/c) - 1): z² at first, and then
/// a pull that grows no more, so that it yields to any quote that disagrees.
/// </summary>
internal static class MemoryPrior
{
    /// <summary>c: the pull levels off at about two errors.</summary>
    private const double SquaredReach = 4;

    public static double Of(SplineSlice slice, ExpiryModel? model)
    {
        var table = slice.Table;
        double cost = 0;
        foreach (var (from, to, value, error) in slice.Targets.Recollections.Span)
        {
            double miss = table.At(to).LogDeviation - (from is null ? 0 : table.At(from.Value).LogDeviation) - value;
            double root = double.Sqrt(1 + miss * miss / (error * error * SquaredReach)), stiffness = 1 / (error * double.Sqrt(root));
            cost += 2 * SquaredReach * (root - 1);
            if (from is null)
                model?.Evidence.Add(table.WeightsAt(to), stiffness, miss);
            else
                model?.Evidence.AddDifference(table.WeightsAt(to), table.WeightsAt(from.Value), stiffness, miss);
        }

        return cost;
    }
}
