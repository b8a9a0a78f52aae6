using System.Numerics.Tensors;

namespace StreamPricer.Math.Carry.Lumps;

/// <summary>A lump of an <see cref="Accrual"/>. Times are in years from now.</summary>
/// <param name="Gap">The gap that holds it.</param>
/// <param name="Time">The best guess of its date.</param>
/// <param name="Earliest">The start of its window, which is no other lump's. A given date is its own window.</param>
/// <param name="Latest">The end of that.</param>
/// <param name="Size">In the accrual's unit.</param>
/// <param name="Error">One standard deviation of the size.</param>
/// <param name="Due">Its date on the schedule, if it is one of a schedule and of the usual size.</param>
internal readonly record struct Lump(int Gap, double Time, double Earliest, double Latest, double Size, double Error, double? Due)
{
    /// <summary>One standard deviation of its date, if more than its gap is known of that.</summary>
    public double? TimeError { get; init; }

    public bool IsGiven => Earliest == Latest;

    /// <summary>The nearest date that is inside the window by a margin that rounding to a minute leaves intact.</summary>
    public double Within(double years)
    {
        double margin = double.Min(0.05 * (Latest - Earliest), 0.1 / 365);
        return double.Clamp(years, Earliest + margin, Latest - margin);
    }
}

/// <summary>An accrual, explained.</summary>
/// <param name="All">Its lumps, in order.</param>
/// <param name="Rates">The background's rate in each gap.</param>
/// <param name="Roughness">The background's.</param>
/// <param name="Strays">How far each expiry's total is astray; mostly 0.</param>
internal sealed record FoundLumps(Lump[] All, double[] Rates, double Roughness, double[] Strays)
{
    public static FoundLumps Of(Accrual accrual, Explanation explanation)
    {
        var (evidence, pattern, _) = explanation;
        var (sizes, covariance, columns) = evidence.Sizes(pattern);
        int count = accrual.Gaps.Length, first = sizes.Length - pattern.Departures.Count;
        double[] explained = new double[count], strays = new double[count];
        bool IsStray(int term) => term >= first && pattern.Departures[term - first].IsStray;
        for (int term = 0; term < sizes.Length; term++)
        {
            TensorPrimitives.MultiplyAdd(columns[term], sizes[term], explained, explained);
            if (IsStray(term) && pattern.Departures[term - first].Gap is >= 0 and var expiry)
                strays[expiry] = sizes[term];
        }

        List<Lump> lumps = [];
        for (int gap = 0; gap < count; gap++)
        {
            double[] shares = [.. columns.Select((column, term) => IsStray(term) ? 0 : column[gap])];
            if (Array.TrueForAll(shares, share => share == 0))
                continue;
            double size = TensorPrimitives.Dot(shares, sizes), error = double.Sqrt(TensorPrimitives.Dot(shares, covariance.Times(shares)));
            lumps.AddRange(Split(accrual, pattern, gap, size, error));
        }

        return new FoundLumps([.. lumps], evidence.Rates(explained), evidence.Roughness, strays);
    }

    /// <summary>Whether the lumps on the schedule are all there, and one at least is clear and large enough by itself.</summary>
    public bool KeepsSchedule(Accrual accrual) =>
        Array.TrueForAll(All, lump => lump.Due is null || lump.Size > 0)
        && Array.Exists(All, lump => lump.Due is not null && lump.Size > double.Max(4 * lump.Error, accrual.Gaps[lump.Gap].LeastLump));

    /// <summary>
    /// A gap's lumps: those on given dates, and any more that the schedule has there, with the gap shared out between them.
    /// </summary>
    private static IEnumerable<Lump> Split(Accrual accrual, Pattern pattern, int gap, double size, double error)
    {
        double[] given = [.. accrual.Given.Where(years => accrual.GapOf(years) == gap)];
        List<double> due = [.. pattern.Schedule.Where(lump => lump.Gap == gap).Select(lump => lump.Due)];
        bool isUsual = !pattern.Departures.Contains(new Departure(gap, IsStray: false));
        int count = int.Max(int.Max(given.Length, due.Count), 1);
        (size, error) = (size / count, error / count);

        List<Lump> lumps = [];
        foreach (double years in given)
        {
            double? nearest = due.Count == 0 ? null : due.MinBy(date => double.Abs(date - years));
            due.Remove(nearest ?? double.NaN);
            lumps.Add(new Lump(gap, years, years, years, size, error, isUsual ? nearest : null));
        }

        double start = double.Max(accrual.Start(gap), accrual.ClosedUntil), end = accrual.Gaps[gap].End;
        if (due.Count == 0 && given.Length == 0)
            lumps.Add(new Lump(gap, (start + end) / 2, start, end, size, error, null));
        for (int i = 0; i < due.Count && start < end; i++)
        {
            double earliest = i == 0 ? start : double.Clamp((due[i - 1] + due[i]) / 2, start, end);
            double latest = i == due.Count - 1 ? end : double.Clamp((due[i] + due[i + 1]) / 2, start, end);
            var lump = new Lump(gap, 0, earliest, latest, size, error, isUsual ? due[i] : null);
            if (earliest < latest)
                lumps.Add(lump with { Time = lump.Within(due[i]) });
        }

        return lumps.OrderBy(lump => lump.Time);
    }
}
