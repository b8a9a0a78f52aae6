using StreamPricer.Math.Pricing;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Surfaces;

/// <summary>How an underlying's vols move with its forward, by tenor and moneyness. The hedge delta rests on it. Immutable.</summary>
public sealed class VolResponse
{
    internal VolResponse(TenorResponse[] tenors, double moves, DateTimeOffset? time) => (Tenors, Moves, Time) = (tenors, moves, time);

    /// <summary>How many independent moves of the forward it was learnt from, the older ones counting for less.</summary>
    public double Moves { get; }

    /// <summary>When the last of those moves ended. Null if nothing has been learnt, or if the settings fix the ratio.</summary>
    public DateTimeOffset? Time { get; }

    /// <summary>With no history, every strike keeps its vol.</summary>
    internal static VolResponse Unknown { get; } = new([], 0, null);

    /// <summary>By rising days.</summary>
    internal TenorResponse[] Tenors { get; }

    /// <summary>The ratio that it amounts to at one expiry. Null if there is no history, or the smile is flat at the forward.</summary>
    public SkewStickiness? StickinessOf(Slice slice)
    {
        ArgumentNullException.ThrowIfNull(slice);
        if (Tenors.Length == 0)
            return null;

        var (tenor, money) = (At(slice.Years), slice.Table.At(0));
        double deviation = double.Exp(money.LogDeviation), skew = deviation * money.Slope;
        var stickiness = new SkewStickiness(1 + tenor.At(0, deviation, skew) / skew, tenor.Error / double.Abs(skew));
        return double.IsFinite(stickiness.Ratio + stickiness.Error) ? stickiness : null;
    }

    internal static VolResponse Fixed(double ratio) => new([new(Days: 30, Slide: ratio - 1, 0, 0, 0, 0)], 0, null);

    /// <summary>Linear in the log of the tenor, and flat beyond the first and the last.</summary>
    internal TenorResponse At(double years)
    {
        double days = years * DayCount.DaysPerYear;
        int next = 0;
        while (next < Tenors.Length && Tenors[next].Days < days)
            next++;
        if (next == 0 || next == Tenors.Length)
            return Tenors.Length == 0 ? default : Tenors[int.Max(0, next - 1)];

        var (a, b) = (Tenors[next - 1], Tenors[next]);
        double share = double.Log(days / a.Days) / double.Log(b.Days / a.Days);
        return new(days, Mix(a.Slide, b.Slide), Mix(a.Level, b.Level), Mix(a.Tilt, b.Tilt), Mix(a.Bend, b.Bend), Mix(a.Error, b.Error));

        double Mix(double earlier, double later) => earlier + share * (later - earlier);
    }
}

/// <summary>The at-the-money vol's move for a move of the log forward, over the skew.</summary>
/// <param name="Ratio">0 if vols stick to moneyness, 1 if they stick to strikes, and about 2 under local vol.</param>
/// <param name="Error">One standard deviation of it.</param>
public readonly record struct SkewStickiness(double Ratio, double Error);

/// <summary>
/// The response at one tenor. With s = vol × √years, k the log-moneyness and d = N(d1) − ½, at a fixed strike
/// ∂s/∂ln F = Slide ∂s/∂k + Level + Tilt d + Bend d². The quadratic is Hull and White's (2017).
/// </summary>
/// <param name="Days">The tenor.</param>
/// <param name="Slide">How far the smile slides against the forward: -1 keeps each moneyness's vol.</param>
/// <param name="Level">What all strikes do besides.</param>
/// <param name="Tilt">What low strikes do more than high ones.</param>
/// <param name="Bend">What the wings do more than the money.</param>
/// <param name="Error">One standard deviation of the whole, at the money.</param>
internal readonly record struct TenorResponse(double Days, double Slide, double Level, double Tilt, double Bend, double Error)
{
    /// <summary>A slope of s below which sliding would have to go far to do little. An index's is ten times this.</summary>
    private const double FlatSlope = 0.02;

    /// <summary>∂s/∂ln F, where the smile has this deviation s and this slope ∂s/∂k.</summary>
    public double At(double logMoneyness, double deviation, double slope)
    {
        double d = Normal.Cdf(deviation / 2 - logMoneyness / deviation) - 0.5;
        return Slide * slope + Level + (Tilt + Bend * d) * d;
    }

    /// <summary>The slide that alone comes closest to the whole response on a smile, in least squares near the money.</summary>
    public double NearestSlide(SmileTable table)
    {
        double products = 0, squares = 0;
        foreach (double deviations in (ReadOnlySpan<double>)[-1, -0.33, 0.33, 1])
        {
            var point = table.At(deviations * table.Scale);
            double deviation = double.Exp(point.LogDeviation), slope = deviation * point.Slope;
            products += slope * At(point.LogMoneyness, deviation, slope: 0);
            squares += slope * slope + FlatSlope * FlatSlope;
        }

        return Slide + products / squares;
    }
}
