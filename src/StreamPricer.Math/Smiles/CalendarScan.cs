namespace StreamPricer.Math.Smiles;

/// <summary>Compares two expiries' smiles at equal log-moneyness, where the later must have the more variance.</summary>
internal static class CalendarScan
{
    [ThreadStatic]
    private static CalendarGaps? quick, close;

    /// <summary>A log-moneyness near which the later smile may lie below the earlier, or null if there is none.</summary>
    /// <param name="earlier">The one smile.</param>
    /// <param name="later">The other.</param>
    /// <param name="kept">The caller's own gaps at one point a cell, if it keeps any for this pair.</param>
    public static double? FindArbitrage(SmileTable earlier, SmileTable later, CalendarGaps? kept = null) =>
        FindArbitrage(earlier, later, kept ?? (quick ??= new(perCell: 1)), dipAllowance: 0.5) is null
            ? null
            : FindArbitrage(earlier, later, close ??= new(perCell: 4), dipAllowance: 0.25);

    /// <summary>A parabola dips at most an eighth of its second difference below its samples; the allowance is some times that.</summary>
    private static double? FindArbitrage(SmileTable earlier, SmileTable later, CalendarGaps points, double dipAllowance)
    {
        var gaps = points.Between(earlier, later).Values;
        for (int i = 0; i < gaps.Length; i++)
        {
            int middle = int.Clamp(i, 1, gaps.Length - 2);
            if (!(gaps[i] > dipAllowance * double.Abs(gaps[middle - 1] - 2 * gaps[middle] + gaps[middle + 1])))
                return points.LogMoneynessAt(i);
        }

        return FindCrossing(earlier.Low, later.Low, points.LogMoneynessAt(0))
            ?? FindCrossing(earlier.High, later.High, points.LogMoneynessAt(gaps.Length - 1));
    }

    private static double? FindCrossing(in Tail earlier, in Tail later, double from)
    {
        if (!(later.FarSlope >= earlier.FarSlope))
            return from;
        if (later.Rises)
            return null;

        for (double lengths = 0.25; lengths <= 8; lengths += 0.25)
        {
            double logMoneyness = from - lengths / (4 * later.Slope);
            if (!(later.At(logMoneyness).LogDeviation > earlier.At(logMoneyness).LogDeviation))
                return logMoneyness;
        }

        return null;
    }
}
