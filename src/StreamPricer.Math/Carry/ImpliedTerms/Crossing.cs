using StreamPricer.Math.Carry.Lumps;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>
/// Tries dividends on the other side of an expiry. One that goes ex on an expiry's eve, as SPY's do, hardly moves that expiry's calls,
/// so its forward looks half paid and no small step leads across. Its pairs then miss, and are asked directly.
/// </summary>
internal static class Crossing
{
    /// <summary>An expiry whose pairs lose less than this has nothing to gain.</summary>
    public const double LeastLoss = 0.5;

    /// <summary>One whose pairs fit fairly is asked only about a dividend within so many days of it.</summary>
    private const double NearDays = 10;

    private const double DateErrorDays = 5;

    /// <summary>The days before an expiry that are tried: its own morning, and as far back as exercise still hides a dividend.</summary>
    private static readonly double[] DaysBefore = [0.25, 1.5, 5];

    /// <param name="model">A carry.</param>
    /// <param name="samples">The expiries.</param>
    /// <param name="misses">What it leaves of each one's pairs.</param>
    /// <param name="price">The misses of one expiry at a carry.</param>
    /// <returns>The carry with the dividends moved that do much better so; null if none does.</returns>
    public static CarryModel? Of(CarryModel model, PairSample[] samples, PairMisses[] misses, Func<CarryModel, int, PairMisses?> price)
    {
        CarryModel? crossed = null;
        Lump[] candidates = [.. model.Dividends.Where(dividend => !dividend.IsGiven), .. NextDue(model, samples)];
        foreach (var dividend in candidates.Where(_ => samples.Length > 1))
        {
            var (start, most) = (crossed ?? model, 0.0);
            for (int expiry = int.Max(dividend.Gap - 1, 0); expiry <= int.Min(dividend.Gap, samples.Length - 1); expiry++)
            {
                double loss = misses[expiry].Loss, days = double.Abs(dividend.Time - samples[expiry].Years) * DayCount.DaysPerYear;
                if (!samples[expiry].IsAmerican || loss < LeastLoss || !(misses[expiry].IsPoor || days < NearDays))
                    continue;

                // A schedule knows its dates to a few days.
                double cost = dividend.Due is null ? 0 : double.Min(double.Pow(days / DateErrorDays, 2) / 2, Evidence.LumpCost);
                foreach (var trial in Trials(start, samples, dividend, expiry))
                {
                    if (price(trial, expiry)?.AtOwnBorrow().Loss is { } left && left + cost < 0.6 * loss && loss - left > most)
                        (crossed, most) = (trial, loss - left);
                }
            }
        }

        return crossed;
    }

    /// <summary>The schedule's first dividend after the last expiry.</summary>
    private static Lump[] NextDue(CarryModel model, PairSample[] samples) =>
        model.Dividends is [.., { Due: { } before }, { Due: { } due } last] && due + (due - before) is var next
            ? [last with { Gap = samples.Length, Time = last.Time + next - due, Due = next }]
            : [];

    private static IEnumerable<CarryModel> Trials(CarryModel model, PairSample[] samples, Lump dividend, int expiry)
    {
        // The expiry's own rate and borrow have been bent to fit, so it takes a neighbour's.
        int neighbour = expiry + 1 < samples.Length ? expiry + 1 : expiry - 1, gap = dividend.Gap == expiry ? expiry + 1 : expiry;
        double[] rates = [.. model.Rates], borrows = [.. model.Borrows];
        (rates[expiry], borrows[expiry]) = (rates[neighbour], borrows[neighbour] * samples[expiry].Years / samples[neighbour].Years);
        if (gap == samples.Length)
            yield return new CarryModel(model.Spot, rates, borrows, [.. model.Dividends.Where(other => other != dividend)]);
        if (gap == samples.Length || Array.Exists(model.Dividends, other => other.Gap == gap && other.IsGiven))
            yield break;

        var moved = dividend with { Gap = gap, Earliest = gap == 0 ? 0 : samples[gap - 1].Years, Latest = samples[gap].Years };
        foreach (double days in gap == expiry ? DaysBefore : [-1])
        {
            var placed = moved with { Time = moved.Within(samples[expiry].Years - days / DayCount.DaysPerYear) };
            Lump[] dividends = [.. model.Dividends.Where(other => other != dividend).Append(placed).OrderBy(each => each.Time)];
            yield return new CarryModel(model.Spot, rates, borrows, dividends);
        }
    }
}
