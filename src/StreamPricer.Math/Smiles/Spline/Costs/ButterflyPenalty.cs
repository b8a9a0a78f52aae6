namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>Keeps an expiry's density positive across its table, and its tails rising and sound out to infinity.</summary>
internal static class ButterflyPenalty
{
    private const double Margin = 0.01, RootCost = 1;

    /// <summary>The least outward slope of the log deviation in u at the table's edges.</summary>
    private const double LeastEdgeSlope = 0.02;

    public static double Of(SplineSlice slice, ExpiryModel? model)
    {
        var (table, rows) = (slice.Table, model?.Walls);
        var penalty = Penalty.Of(Margin, RootCost, slice.Charging.ButterflyStrictness);
        var ratios = slice.DensityRatios;
        double cost = 0;
        for (int i = 0; i < ratios.Length; i++)
        {
            if (ratios[i] >= penalty.Margin)
                continue;
            var (half, cell) = int.DivRem(i, SmileGrid.Cells);
            cost += penalty.Cost(ratios[i]);
            rows?.Add(RatioWeights(table, cell, half * ButterflyScan.Quarters / 2), penalty.Root, ratios[i] - penalty.Margin);
        }

        var rising = Penalty.Of(LeastEdgeSlope, RootCost, slice.Charging.ButterflyStrictness);
        return cost + OfTail(table, table.Low, penalty, rising, rows) + OfTail(table, table.High, penalty, rising, rows);
    }

    private static double OfTail(SmileTable table, in Tail tail, Penalty penalty, Penalty rising, RowStack? rows)
    {
        double outward = tail.Direction * table.CellWidthAt(tail.Edge) / SmileGrid.Step, edgeSlope = outward * tail.Slope;
        if (edgeSlope < rising.Margin)
        {
            rows?.Add(table.WeightsOfTail(tail, 0, outward), rising.Root, edgeSlope - rising.Margin);
            return rising.Cost(edgeSlope);
        }

        var (ratio, onLogDeviation, onSlope) = tail.LeastDensityRatio();
        if (ratio < penalty.Margin)
            rows?.Add(table.WeightsOfTail(tail, onLogDeviation, onSlope), penalty.Root, ratio - penalty.Margin);
        return penalty.Cost(ratio);
    }

    /// <summary>The derivatives of <see cref="SmilePoint.DensityRatioOf"/>, carried from log-moneyness over to the cell.</summary>
    private static NodeWeights RatioWeights(SmileTable table, int cell, int quarter)
    {
        double fraction = (double)quarter / ButterflyScan.Quarters, k = ButterflyScan.LogMoneynessAt(table, cell, quarter);
        var point = table.InCell(cell, fraction, k);
        double variance = point.Variance, slope = point.Slope, width = table.CellWidthAt(k);
        double onValue = variance * (2 * point.Curvature + slope * slope * (2 - variance));
        double onSlope = -2 * k * (1 - k * slope) + 2 * variance * slope * (1 - variance / 4);
        double onSecond = variance / (width * width);
        return new(cell, fraction, onValue, (onSlope - onSecond * SmileGrid.Step * SmileGrid.Step * k) / width, onSecond);
    }
}
