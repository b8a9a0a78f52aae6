namespace StreamPricer.Math.Carry.Lumps;

/// <summary>A lump that keeps a schedule.</summary>
/// <param name="Due">The years at which the schedule has it.</param>
/// <param name="Gap">The gap that it is taken to fall in, which may be next to the one where it is due.</param>
internal readonly record struct Recurrence(double Due, int Gap);

/// <summary>Where an accrual's lumps may lie: on a schedule, on given dates, and alone.</summary>
/// <param name="Schedule">Lumps of about one size, in order.</param>
/// <param name="Period">The years between them.</param>
/// <param name="UsualSize">That size, roughly.</param>
/// <param name="Cost">Minus the logarithm of the schedule's odds, before the quotes are seen.</param>
/// <param name="Departures">Lone lumps and stray expiries.</param>
internal sealed record Pattern(Recurrence[] Schedule, double Period, double UsualSize, double Cost, IReadOnlyList<Departure> Departures)
{
    public static Pattern Bare { get; } = new([], 0, 0, 0, []);

    public bool MayHoldLoneLump(Accrual accrual, int gap) =>
        accrual.Gaps[gap].End > accrual.ClosedUntil
        && (gap > 0 || accrual.StartError == 0)
        && (accrual.Given.Length == 0 || !IsGivenAlone(accrual, gap));

    /// <summary>What a unit of each unknown size adds to each gap, and that size's prior variance.</summary>
    public List<(double[] Column, double Variance)> Terms(Accrual accrual)
    {
        List<(double[], double)> terms = [];
        double[] counts = new double[accrual.Gaps.Length];
        foreach (var lump in Schedule)
            counts[lump.Gap]++;

        double spread = accrual.Habit.SizeError * UsualSize;
        for (int gap = 0; gap < counts.Length; gap++)
        {
            if (counts[gap] > 0)
                terms.Add((Only(gap), counts[gap] * spread * spread));
        }

        if (Schedule.Length > 0)
            terms.Add((counts, double.PositiveInfinity));
        foreach (int gap in accrual.Given.Select(accrual.GapOf).Distinct())
        {
            if (gap < counts.Length && counts[gap] == 0)
                terms.Add((Only(gap), double.PositiveInfinity));
        }

        return terms;

        double[] Only(int gap)
        {
            double[] column = new double[counts.Length];
            column[gap] = 1;
            return column;
        }
    }

    private bool IsGivenAlone(Accrual accrual, int gap) =>
        !Schedule.Any(lump => lump.Gap == gap) && accrual.Given.Any(years => accrual.GapOf(years) == gap);
}
