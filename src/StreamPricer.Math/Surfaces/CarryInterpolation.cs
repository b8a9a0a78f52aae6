using StreamPricer.Math.American;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Surfaces;

/// <summary>The carry of any expiry, from the slices'. Logs are linear in time, and known dividends fall on their dates.</summary>
internal sealed class CarryInterpolation(Surface surface)
{
    /// <summary>A quoted spot anchors the curve if it is within this of the first forward, plus this much carry a year.</summary>
    private const double SpotTolerance = 0.002, PlausibleCarry = 0.15;

    /// <summary>Carry is read only off forwards at least this many years apart: over less it is mostly noise.</summary>
    private const double ShortestCarrySpan = 5 / DayCount.DaysPerYear;

    private readonly IReadOnlyList<Slice> slices = surface.Slices;

    /// <param name="expiry">The expiry.</param>
    /// <param name="next">The first slice at or after it, or the number of slices.</param>
    public (double Forward, double Discount) At(DateTimeOffset expiry, int next)
    {
        if (next < slices.Count && slices[next].Expiry == expiry)
            return (slices[next].Forward, slices[next].Discount);

        double years = DayCount.Years(surface.Time, expiry);
        var near = slices[int.Min(next, slices.Count - 1)];
        if (next == 0 || next == slices.Count)
        {
            double discount = double.Pow(near.Discount, years / near.Years);
            if (surface.Terms.SeparateFutures)
                return (near.Forward, discount);
            double carry = next == 0 ? CarryBeforeFirst() : CarryBeyondLast();
            return (LessDividends(WithDividends(near) * double.Exp(carry * (years - near.Years)), years, discount), discount);
        }

        var before = slices[next - 1];
        double share = (years - before.Years) / (near.Years - before.Years);
        double between = before.Discount * double.Pow(near.Discount / before.Discount, share);
        double forward = WithDividends(before) * double.Pow(WithDividends(near) / WithDividends(before), share);
        return (LessDividends(forward, years, between), between);
    }

    /// <summary>The known dividends up to an expiry.</summary>
    public (double Years, double Amount)[] DividendsUpTo(double years) =>
        surface.Terms is { SeparateFutures: true } or { Dividends.Count: 0 } ? [] : [.. surface.Terms.Dividends
            .Select(dividend => (Years: DayCount.Years(surface.Time, dividend.Time), dividend.Amount))
            .Where(dividend => dividend.Years > 0 && dividend.Years <= years)];

    /// <summary>The events up to an expiry, as early exercise takes them.</summary>
    public EventLumps EventsUpTo(DateTimeOffset expiry) =>
        surface.Terms.Events.Count == 0 ? default : new TermsAhead().Of(surface.Terms, surface.Time).EventsUpTo(expiry);

    /// <summary>What the known dividends up to an expiry are worth today.</summary>
    public double DividendValue(double years, double discount) =>
        DividendsUpTo(years).Sum(dividend => dividend.Amount * double.Pow(discount, dividend.Years / years));

    /// <summary>The spot that early exercise delivers: the options' own if they imply one, else the quoted one.</summary>
    public double? ExerciseSpot(int next) => slices[int.Min(next, slices.Count - 1)].ExerciseSpot ?? surface.Spot;

    private double WithDividends(Slice slice) => slice.Forward + DividendValue(slice.Years, slice.Discount) / slice.Discount;

    private double LessDividends(double forward, double years, double discount) => forward - DividendValue(years, discount) / discount;

    private double CarryBeforeFirst()
    {
        var first = slices[0];
        double fromSpot = double.Log(WithDividends(first) / (ExerciseSpot(0) ?? double.NaN));
        if (double.Abs(fromSpot) <= SpotTolerance + PlausibleCarry * first.Years)
            return fromSpot / first.Years;
        return CarryBetween(first, slices.FirstOrDefault(slice => slice.Years >= 2 * first.Years + ShortestCarrySpan) ?? slices[^1]) ?? 0;
    }

    private double CarryBeyondLast()
    {
        var last = slices[^1];
        return CarryBetween(slices.LastOrDefault(slice => slice.Years <= last.Years / 2) ?? slices[0], last)
            ?? (last.Years >= ShortestCarrySpan ? CarryBeforeFirst() : 0);
    }

    private double? CarryBetween(Slice from, Slice to) =>
        to.Years - from.Years >= ShortestCarrySpan ? double.Log(WithDividends(to) / WithDividends(from)) / (to.Years - from.Years) : null;
}
