using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.American;

/// <summary>A <see cref="CarryPath"/> with the time to expiry and the forward as units. It is reused, to spare allocations.</summary>
internal sealed class UnitCarry
{
    private readonly List<Stop> stops = [];

    // Listed when first asked for.
    private readonly List<Stretch> stretches = [];
    private readonly List<ExDate> exDates = [];

    /// <summary>Rises with each <see cref="Set"/>.</summary>
    public long Version { get; private set; }

    /// <summary>Rate × years.</summary>
    public double Interest { get; private set; }

    /// <summary>Yield × years.</summary>
    public double Yield { get; private set; }

    public double Growth => Interest - Yield;

    public double Spot { get; private set; }

    public double Discount { get; private set; }

    public bool HasDividends { get; private set; }

    /// <summary>The share of the variance that is not in events, and so accrues evenly.</summary>
    public double EvenShare { get; private set; }

    /// <summary>The dividends and events, in order of time.</summary>
    public ReadOnlySpan<Stop> Stops => CollectionsMarshal.AsSpan(stops);

    public void Set(in CarryPath path)
    {
        Version++;
        stretches.Clear();
        exDates.Clear();
        (Spot, Discount, Interest) = (path.Spot / path.Forward, path.Discount, -double.Log(path.Discount));
        Yield = Interest - path.Growth();

        // A yield of zero comes back from the forward as rounding noise, whose sign must not pick the method.
        if (double.Abs(Yield) < 1e-14)
            Yield = 0;

        stops.Clear();
        for (int i = 0; i < path.Dividends.Count; i++)
        {
            if (path.Pays(path.Dividends[i]))
                stops.Add(new Stop(path.Dividends[i].Years / path.Years, path.Dividends[i].Amount / path.Forward, 0));
        }

        (HasDividends, EvenShare) = (stops.Count > 0, 1);
        if (path.Events.Coming is { Count: > 0 } lumps)
            AddEvents(lumps, path.Events.EvenYears, path.Years);
        stops.Sort(static (a, b) => (a.Time, a.Variance).CompareTo((b.Time, b.Variance)));
    }

    /// <summary>
    /// The spot's deviation that gives a European option about this Black deviation. Until a dividend is paid the spot carries it,
    /// so the forward is the more volatile; this averages that leverage along the likeliest path to the strike.
    /// </summary>
    /// <param name="k">ln(strike / forward).</param>
    /// <param name="deviation">The Black deviation.</param>
    /// <param name="forward">Where the forward has moved to, while the dividends stayed.</param>
    public double SpotDeviation(double k, double deviation, double forward = 1) => SpotDeviation<Scalar>(k, deviation, forward).Value;

    /// <inheritdoc cref="SpotDeviation(double, double, double)"/>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public T SpotDeviation<T>(T k, T deviation, T forward)
        where T : struct, ILanes<T>
    {
        if (!HasDividends)
            return deviation;
        if (stretches.Count == 0)
            ListStretches();

        T variance = 0, lean = -T.Min(T.Max(k, -2), 2), perForward = 1 / forward;
        foreach (var (share, middle, owed) in CollectionsMarshal.AsSpan(stretches))
        {
            T leverage = owed == 0 ? 1 : 1 + owed * perForward * T.Exp(lean * middle);
            variance += leverage * leverage * share;
        }

        return deviation / T.Sqrt(variance);
    }

    /// <summary>
    /// The most that a call is sure to get on a dividend's eve, or a put just after it, carried to expiry. The option is worth that much at
    /// any vol. With no dividends it is minus infinity.
    /// </summary>
    public double SureExercise(OptionType type, double moneyness)
    {
        if (HasDividends && exDates.Count == 0)
            ListExDates();
        double most = double.NegativeInfinity;
        foreach (var (before, after, accrual) in CollectionsMarshal.AsSpan(exDates))
            most = double.MaxNative(most, type == OptionType.Call ? before - accrual * moneyness : accrual * moneyness - after);
        return most;
    }

    private void ListExDates()
    {
        double left = Spot;
        foreach (var (time, dividend, _) in Stops)
        {
            if (dividend == 0)
                continue;
            double grown = double.Exp(Growth * time), accrual = double.Exp(Interest * (1 - time));
            exDates.Add(new ExDate(left * grown * accrual, (left * grown - dividend) * accrual, accrual));
            left -= dividend / grown;
        }
    }

    private void ListStretches()
    {
        double owed = 0, end = 1, accrued = 1;
        for (int i = stops.Count - 1; i >= -1; i--)
        {
            var stop = i < 0 ? default : stops[i];
            double share = EvenShare * (end - stop.Time) + stop.Variance;
            stretches.Add(new Stretch(share, accrued - share / 2, owed));
            (owed, end, accrued) = (owed + stop.Dividend * double.Exp(Growth * (1 - stop.Time)), stop.Time, accrued - share);
        }
    }

    private void AddEvents(IReadOnlyList<(double Years, double Size)> lumps, double evenYears, double years)
    {
        double total = evenYears;
        for (int i = 0; i < lumps.Count; i++)
            total += Counts(lumps[i]) ? lumps[i].Size : 0;
        for (int i = 0; i < lumps.Count; i++)
        {
            if (Counts(lumps[i]))
                stops.Add(new Stop(lumps[i].Years / years, 0, lumps[i].Size / total));
        }

        EvenShare = total > 0 ? evenYears / total : 1;

        bool Counts((double Years, double Size) lump) => lump.Years > 0 && lump.Years <= years && lump.Size > 0;
    }

    /// <summary>A dividend or an event.</summary>
    /// <param name="Time">In (0, 1].</param>
    /// <param name="Dividend">Over the forward.</param>
    /// <param name="Variance">An event's share of all the variance.</param>
    public readonly record struct Stop(double Time, double Dividend, double Variance);

    /// <summary>From one stop to the next: its share of the variance, that before its middle, and the dividends still to come.</summary>
    private readonly record struct Stretch(double Share, double Middle, double Owed);

    /// <summary>The spot's expected values either side of a dividend, and cash, all carried from then to expiry.</summary>
    private readonly record struct ExDate(double Before, double After, double Accrual);
}
