using StreamPricer.Math.Carry.Lumps;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>
/// A start for the search in which the first clear dividend recurs each quarter. Far forwards are read through the premiums of all the
/// dividends before them, so a search that starts without those can settle on too few.
/// </summary>
internal static class QuarterlyStart
{
    private const double Quarter = 91 / DayCount.DaysPerYear;

    /// <summary>A dividend on an expiry's eve is first seen in parts, within so many years of each other.</summary>
    private const double Splinters = 20 / DayCount.DaysPerYear;

    /// <summary>The first dividend's date is tried at so many places in the quarter.</summary>
    private const int Phases = 4;

    /// <summary>Dividends that fall just beside each of two expiries can pass for any rate.</summary>
    private const int FewestExpiries = 3;

    /// <summary>Carries with no borrow, whose first dividend makes up for it by recurring. None if that is too small to show.</summary>
    public static IEnumerable<CarryModel> InPlaceOfBorrow(CarryModel model, PairSample[] samples) =>
        from phase in Enumerable.Range(0, model.Dividends.Length == 0 && samples.Length >= FewestExpiries ? Phases : 0)
        let time = (phase + 0.5) * Quarter / Phases
        let gap = Array.FindIndex(samples, sample => sample.Years >= time)
        let size = model.Spot * Quarter * model.Borrows[^1] / samples[^1].Years
        where gap >= 0 && size > Robust.Median([.. samples[gap].Pairs.Select(pair => pair.HalfWidth)])
        let first = new Lump(gap, time, gap == 0 ? 0 : samples[gap - 1].Years, double.Min(samples[gap].Years, Quarter), size, 0, null)
        select new CarryModel(model.Spot, model.Rates, new double[samples.Length], [first]);

    /// <returns>Null unless a first dividend is clear, and a second falls due before the last expiry.</returns>
    public static CarryModel? Of(CarryModel model, PairSample[] samples, double closedUntil)
    {
        Lump[] given = [.. model.Dividends.Where(dividend => dividend.IsGiven)];
        Lump[] near = given.Length > 0 ? [given[^1]] : [.. model.Dividends.Where(dividend => dividend.Earliest < Quarter)];
        var first = near.DefaultIfEmpty().MaxBy(dividend => dividend.Size);
        if (!(first.Size > 4 * first.Error) || first.Time + Quarter > samples[^1].Years)
            return null;

        double size = near.Where(part => double.Abs(part.Time - first.Time) < Splinters).Sum(part => part.Size);
        List<Lump> dividends = [.. given.SkipLast(1), first with { Size = size, Due = first.Time }];
        for (double due = first.Time + Quarter; due <= samples[^1].Years; due += Quarter)
        {
            int gap = Array.FindIndex(samples, sample => sample.Years >= due);
            double earliest = double.Max(gap == 0 ? 0 : samples[gap - 1].Years, double.Max(due - Quarter / 2, closedUntil));
            var next = new Lump(gap, due, earliest, double.Min(samples[gap].Years, due + Quarter / 2), size, 0, due);
            dividends.Add(next with { Time = next.Within(due) });
        }

        // What the first gaps leave over is taken for the borrow of all.
        double borrow = model.Borrows[first.Gap] / samples[first.Gap].Years;
        double[] rates = [.. model.Rates.Select((rate, i) => i < first.Gap ? rate : model.Rates[first.Gap])];
        return new CarryModel(model.Spot, rates, [.. samples.Select(sample => borrow * sample.Years)], [.. dividends]);
    }
}
