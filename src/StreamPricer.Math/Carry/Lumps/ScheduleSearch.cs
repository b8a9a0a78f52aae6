namespace StreamPricer.Math.Carry.Lumps;

/// <summary>
/// Finds the regular schedule that best explains an accrual, through a lump that has been seen. Where expiries are sparse every gap
/// holds a lump, and only a schedule tells those from a higher background.
/// </summary>
internal sealed class ScheduleSearch(Accrual accrual, Evidence evidence)
{
    /// <summary>So many dates are tried in the seen lump's window, at the most.</summary>
    private const int MostPhases = 12;

    /// <summary>A lump may cross to the next gap if it is due within so many of its date's errors.</summary>
    private const double Crossing = 2.5;

    private readonly Dictionary<string, Explanation> tried = [];

    /// <returns>The best for each date that was tried, with the schedule's cost.</returns>
    public IEnumerable<Explanation> Through(Lump seen)
    {
        double width = seen.Latest - seen.Earliest;
        int phases = int.Clamp((int)double.Ceiling(width / accrual.Habit.DateError), 1, MostPhases);
        double[] dates = accrual.Dated is { } dated && dated.Gap == seen.Gap
            ? [dated.Time]
            : [.. Enumerable.Range(0, phases).Select(phase => seen.Earliest + width * (phase + 0.5) / phases)];
        return from period in accrual.Habit.Periods
               from due in dates
               where MayRecur(due + period.Years, seen.Size)
               let pattern = Regular(due, period.Years, seen.Size, period.Cost)
               where pattern.Schedule.Length > 1
               select Loosened(pattern);
    }

    /// <summary>A quick refusal: the gaps about the next date gain, background and all, less than a third of the lump.</summary>
    private bool MayRecur(double due, double size)
    {
        double reach = Crossing * accrual.Habit.DateError;
        int first = accrual.GapOf(due - reach), last = accrual.GapOf(due + reach);
        return first == 0 || last == accrual.Gaps.Length
            || accrual.Gaps[last].Total - accrual.Gaps[first - 1].Total + 3 * accrual.Gaps[last].Error > size / 3;
    }

    private Pattern Regular(double due, double period, double size, double cost)
    {
        List<Recurrence> schedule = [];
        double reach = Crossing * accrual.Habit.DateError, last = accrual.Gaps[^1].End + reach;
        for (double years = due - period * double.Floor((due + reach) / period); years <= last; years += period)
            schedule.Add(new Recurrence(years, years <= 0 ? -1 : accrual.GapOf(years)));
        if (accrual.Dated is { TimeError: { } error } dated && schedule.Exists(lump => lump.Gap == dated.Gap))
        {
            double errors = schedule.Min(lump => double.Abs(lump.Due - dated.Time)) / double.Hypot(error, accrual.Habit.DateError);
            cost += errors * errors / 2;
        }

        return new Pattern([.. schedule], period, size, cost, []);
    }

    /// <summary>Lets each lump that is due near an expiry fall on its other side, if that explains the quotes better.</summary>
    private Explanation Loosened(Pattern pattern)
    {
        var best = Score(pattern);
        for (int i = 0; i < pattern.Schedule.Length; i++)
        {
            var (start, (due, home)) = (pattern, pattern.Schedule[i]);
            for (int gap = -1; gap <= accrual.Gaps.Length; gap++)
            {
                double late = gap > home ? accrual.Start(gap) - due : due - accrual.Start(int.Min(gap + 1, accrual.Gaps.Length));
                double errors = late / accrual.Habit.DateError;
                if (gap == home || errors > Crossing)
                    continue;
                Recurrence[] moved = [.. start.Schedule];
                moved[i] = new Recurrence(due, gap);
                var trial = start with { Schedule = moved, Cost = start.Cost + errors * (1 + errors / 2) };
                if (Score(trial) is var score && score.Score > best.Score)
                    (best, pattern) = (score, trial);
            }
        }

        return best;
    }

    private Explanation Score(Pattern pattern)
    {
        Recurrence[] within = [.. pattern.Schedule.Where(IsSought)];
        string key = string.Create(within.Length, within, static (gaps, lumps) =>
        {
            for (int i = 0; i < lumps.Length; i++)
                gaps[i] = (char)lumps[i].Gap;
        });
        if (!tried.TryGetValue(key, out var found))
            tried[key] = found = evidence.Explain(pattern with { Schedule = within, Cost = 0 }, extend: true);
        return new Explanation(
            evidence, pattern with { Schedule = within, Departures = found.Pattern.Departures }, found.Score - pattern.Cost);
    }

    private bool IsSought(Recurrence lump) => lump.Gap >= 0 && lump.Gap < accrual.Gaps.Length
        && ((lump.Due > accrual.ClosedUntil || accrual.ClosedUntil == 0) && accrual.Gaps[lump.Gap].End > accrual.ClosedUntil
            || accrual.Given.Any(years => accrual.GapOf(years) == lump.Gap));
}
