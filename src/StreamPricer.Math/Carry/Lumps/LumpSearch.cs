namespace StreamPricer.Math.Carry.Lumps;

/// <summary>
/// Splits an accrual into background and lumps. The background's roughness is not known, so it is chosen with the lumps, by their joint
/// evidence: a market that is uneven both ways shows none, and a clean one shows small ones.
/// </summary>
internal static class LumpSearch
{
    /// <summary>So many of the lumps seen alone are tried as one of a schedule: the first may be a special one.</summary>
    private const int MostSeen = 3;

    /// <summary>From a simulated market's, to an index's in a crash.</summary>
    private static readonly double[] Roughnesses = [0.25, 0.6, 1.5, 4, 10];

    public static FoundLumps Find(Accrual accrual)
    {
        Evidence[] evidences = [.. Roughnesses.Select(roughness => new Evidence(accrual, roughness))];
        Explanation[] alone = [.. evidences.Select(evidence => Pruned(accrual, evidence.Explain(Pattern.Bare, extend: true)))];
        var best = alone.Aggregate((a, b) => a.OrBetter(b));
        Lump[] seen = accrual.Habit.Periods.Length == 0 ? [] :
        [
            .. alone.OrderByDescending(each => each.Score).Select(each => FoundLumps.Of(accrual, each).All.Take(2))
                .Append(Generously(accrual, errors: 4).All.Take(1))
                .Prepend(accrual.Dated is { } dated ? [dated] : [])
                .SelectMany(lumps => lumps).Where(lump => lump.Size > 2 * lump.Error).DistinctBy(lump => lump.Gap).Take(MostSeen),
        ];

        // A schedule leaves a smoother background than lone lumps do.
        foreach (var evidence in evidences.Where(evidence => evidence.Roughness <= best.Evidence.Roughness).ToArray())
        {
            if (seen.SelectMany(new ScheduleSearch(accrual, evidence).Through).ToArray() is { Length: > 0 } found
                && Pruned(accrual, Central(found)) is var regular
                && regular.Score > best.Score && FoundLumps.Of(accrual, regular).KeepsSchedule(accrual))
            {
                best = regular;
            }
        }

        return FoundLumps.Of(accrual, best);
    }

    /// <summary>Takes for a lump whatever a gap gains beyond the lowest rate that the gaps bear out, by so many errors.</summary>
    public static FoundLumps Generously(Accrual accrual, double errors)
    {
        var gaps = accrual.Gaps;
        double Gain(int i) => gaps[i].Total - (i == 0 ? 0 : gaps[i - 1].Total);
        double Noise(int i) => double.Hypot(gaps[i].Error, i == 0 ? accrual.StartError : gaps[i - 1].Error);
        double rate = double.Max(0, Enumerable.Range(0, gaps.Length).Min(i => (Gain(i) + Noise(i)) / gaps[i].Span));
        Departure[] lumps =
        [
            .. from i in Enumerable.Range(0, gaps.Length)
               where Pattern.Bare.MayHoldLoneLump(accrual, i) && Gain(i) - rate * gaps[i].Span > gaps[i].LeastLump + errors * Noise(i)
               select new Departure(i, IsStray: false),
        ];
        return FoundLumps.Of(accrual, new Explanation(new Evidence(accrual, Roughnesses[1]), Pattern.Bare with { Departures = lumps }, 0));
    }

    /// <summary>The best schedule, at the middle of the dates that do as well.</summary>
    private static Explanation Central(Explanation[] found)
    {
        var best = found.Aggregate((a, b) => a.OrBetter(b));
        Explanation[] equals =
        [
            .. found.Where(each => each.Score > best.Score - 1e-6 && each.Pattern.Period == best.Pattern.Period)
                .OrderBy(each => each.Pattern.Schedule.FirstOrDefault().Due),
        ];
        return equals.Length == 0 ? best : equals[equals.Length / 2];
    }

    /// <summary>Drops the departures that later ones have made needless, weakest first.</summary>
    private static Explanation Pruned(Accrual accrual, Explanation explanation)
    {
        while (explanation.Pattern is { Departures: { Count: > 0 } departures } pattern)
        {
            var (sizes, covariance, _) = explanation.Evidence.Sizes(pattern);
            int first = sizes.Length - departures.Count;
            var (gain, weakest) = departures.Select((departure, i) =>
                !departure.IsStray && !(sizes[first + i] > accrual.Gaps[departure.Gap].LeastLump)
                    ? (double.NegativeInfinity, i)
                    : (Evidence.Gain(sizes[first + i] / double.Sqrt(covariance[first + i, first + i]), departure.IsStray), i)).Min();
            if (gain > 0)
                break;
            explanation =
                explanation.Evidence.Explain(pattern with { Departures = [.. departures.Where((_, i) => i != weakest)] }, extend: false);
        }

        return explanation;
    }
}
