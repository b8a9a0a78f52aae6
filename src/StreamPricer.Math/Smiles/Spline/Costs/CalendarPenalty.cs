namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>Keeps an expiry's total variance above the one before it, across both tables and in the slopes of their tails.</summary>
internal static class CalendarPenalty
{
    /// <summary>The margin in log deviation at the money. It widens in the wings, where spreads do too.</summary>
    private const double MoneyMargin = 2e-4, WingWidening = 2, RootCost = 2;

    /// <summary>The margin also keeps this share of the variance that the clock would accrue, so that local vol stays clear of 0.</summary>
    private const double AccrualShare = 0.02;

    private const double SlopeMargin = 0.005;

    public static double Of(SplineSlice earlier, SplineSlice later, PairModel? model)
    {
        var (earlierRows, laterRows) = (model?.EarlierWalls, model?.LaterWalls);
        var points = later.CalendarGaps.Between(earlier.Table, later.Table);
        var gaps = points.Values;
        double accrual = AccrualShare / 2 * double.Max(0, 1 - earlier.Targets.ClockYears / later.Targets.ClockYears), cost = 0;
        var unit = Penalty.Of(1, RootCost, later.Charging.CalendarStrictness);
        for (int i = 0; i < gaps.Length; i++)
        {
            double u = points.UAt(i), gap = gaps[i];
            double margin = accrual + MoneyMargin * (1 + WingWidening * u * u);
            if (gap >= margin * unit.Margin)
                continue;

            var penalty = new Penalty(margin * unit.Margin, unit.Root / margin);
            cost += penalty.Cost(gap);
            earlierRows?.Add(earlier.Table.WeightsAt(points.LogMoneynessAt(i)), -penalty.Root, penalty.Margin - gap);
            laterRows?.Add(later.Table.WeightsAt(points.LogMoneynessAt(i)), penalty.Root, gap - penalty.Margin);
        }

        var slopes = Penalty.Of(SlopeMargin, RootCost, later.Charging.CalendarStrictness);
        return cost
            + OfTails(earlier.Table, earlier.Table.Low, later.Table, later.Table.Low, slopes, earlierRows, laterRows)
            + OfTails(earlier.Table, earlier.Table.High, later.Table, later.Table.High, slopes, earlierRows, laterRows);
    }

    /// <summary>The later tail's variance slope less the earlier one's, in the units of the later one's slope in u.</summary>
    private static double OfTails(
        SmileTable earlier, in Tail below, SmileTable later, in Tail above, Penalty penalty, RowStack? earlierRows, RowStack? laterRows)
    {
        double outward = above.Direction * later.CellWidthAt(above.Edge) / SmileGrid.Step;
        double ratio = double.Exp(2 * (below.LogDeviation - above.LogDeviation));
        double needed = outward * ratio * below.Slope, clearance = outward * above.Slope - needed;
        if (clearance < penalty.Margin)
        {
            earlierRows?.Add(earlier.WeightsOfTail(below, -2 * needed, -outward * ratio), penalty.Root, clearance - penalty.Margin);
            laterRows?.Add(later.WeightsOfTail(above, 2 * needed, outward), penalty.Root, clearance - penalty.Margin);
        }

        return penalty.Cost(clearance);
    }
}
