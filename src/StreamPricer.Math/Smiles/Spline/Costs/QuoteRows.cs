namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>Carries what each target asks of the smile at its own strike into an expiry's normal equations.</summary>
internal static class QuoteRows
{
    /// <summary>Quotes that span few cells still get this many rows.</summary>
    private const int FewestRows = 32;

    /// <summary>
    /// Targets within a cell stiffen the curve almost alike, so they share one row of the curvature. Their pulls are summed by
    /// power of the cell's polynomial, so the gradient stays exact, and so does the minimum.
    /// </summary>
    public static void Add(SplineSlice slice, ReadOnlySpan<double> pulls, ReadOnlySpan<double> stiffness, RowStack rows)
    {
        var positions = slice.Positions[..pulls.Length];
        stiffness = stiffness[..pulls.Length];
        double width = (positions[^1] - positions[0]) / FewestRows;
        for (int i = 0; i < pulls.Length;)
        {
            if (!(positions[i] >= 0 && positions[i] < SmileGrid.Cells))
            {
                var weights = WeightsOf(slice, i);
                rows.AddPull(weights, pulls[i]);
                rows.AddStiffness(weights, double.Sqrt(stiffness[i++]));
                continue;
            }

            double cell = double.Floor(positions[i]), end = double.MinNative(cell + 1, positions[i] + width);
            double p0 = 0, p1 = 0, p2 = 0, p3 = 0, p4 = 0, p5 = 0, total = 0, moment = 0;
            do
            {
                double t = positions[i] - cell, square = t * t, pull = pulls[i], second = pull * square, fourth = second * square;
                (p0, p1, p2, p3, p4, p5) = (p0 + pull, p1 + pull * t, p2 + second, p3 + second * t, p4 + fourth, p5 + fourth * t);
                (total, moment) = (total + stiffness[i], moment + stiffness[i] * t);
            }
            while (++i < pulls.Length && positions[i] < end);

            int index = double.ConvertToIntegerNative<int>(cell);
            rows.AddPulls(index, [p0, p1, p2, p3, p4, p5]);
            if (total > 0)
                rows.AddStiffness(new NodeWeights(index, moment / total, 1), double.Sqrt(total));
        }
    }

    /// <summary>A row of its own for each target that has any stiffness.</summary>
    public static void AddEach(SplineSlice slice, ReadOnlySpan<double> stiffness, RowStack rows)
    {
        for (int i = 0; i < stiffness.Length; i++)
        {
            if (stiffness[i] > 0)
                rows.AddStiffness(WeightsOf(slice, i), double.Sqrt(stiffness[i]));
        }
    }

    private static NodeWeights WeightsOf(SplineSlice slice, int target) =>
        slice.Table.WeightsAt(slice.Quotes.LogMoneyness[target], slice.Positions[target]);
}
