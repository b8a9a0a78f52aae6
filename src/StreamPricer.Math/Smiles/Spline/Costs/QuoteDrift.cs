using System.Buffers;
using StreamPricer.Math.Calibration.Targets;

namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>
/// A guess at how far the smile is about to move at each target: a running mean of what the mids ask. When a whole market has
/// moved, the curve touches many walls that it will have left after one step, and a step that leans on them falls short.
/// </summary>
internal static class QuoteDrift
{
    /// <summary>The mean reaches over about this share of the targets on either side.</summary>
    private const double Reach = 0.1;

    public static void Write(SplineSlice slice, Span<double> drifts)
    {
        var targets = slice.Quotes;
        ReadOnlySpan<double> values = slice.Values, lows = targets.Lows, highs = targets.Highs, halves = targets.Halves;
        ReadOnlySpan<double> weights = targets.Weights, hasMids = targets.HasMids;
        double[] rented = ArrayPool<double>.Shared.Rent(3 * drifts.Length);
        Span<double> precisions = rented.AsSpan(0, drifts.Length), pulls = rented.AsSpan(drifts.Length, drifts.Length);
        var totals = rented.AsSpan(2 * drifts.Length, drifts.Length);
        double decay = double.Exp(-1 / (Reach * drifts.Length)), sum = 0, total = 0;
        for (int i = 0; i < drifts.Length; i++)
        {
            double miss = (lows[i] + highs[i]) / 2 - values[i];
            bool counts = hasMids[i] > 0 && double.Abs(miss) < QuoteTargets.OutlierDistance * halves[i];
            precisions[i] = counts ? weights[i] / (halves[i] * halves[i]) : 0;
            pulls[i] = counts ? precisions[i] * miss : 0;
            drifts[i] = sum = double.MultiplyAddEstimate(sum, decay, pulls[i]);
            totals[i] = total = double.MultiplyAddEstimate(total, decay, precisions[i]);
        }

        (sum, total) = (0, 0);
        for (int i = drifts.Length - 1; i >= 0; i--)
        {
            drifts[i] = (drifts[i] + decay * sum) / (totals[i] + decay * total + 1);
            (sum, total) = (double.MultiplyAddEstimate(sum, decay, pulls[i]), double.MultiplyAddEstimate(total, decay, precisions[i]));
        }

        ArrayPool<double>.Shared.Return(rented);
    }
}
