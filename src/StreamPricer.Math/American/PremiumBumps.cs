using System.Numerics.Tensors;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.American;

/// <summary>
/// The derivatives of early-exercise premiums by central differences, for calls or puts of one expiry that one method values. Rate and
/// yield stay, so the spot moves with the forward. It is working space.
/// </summary>
internal sealed class PremiumBumps(Resolution resolution)
{
    /// <summary>Of the forward, in deviations. On the grid it is one spacing, which leaves the grid's error where it was.</summary>
    private const double ForwardBump = 0.02;

    /// <summary>
    /// Relative bumps for second derivatives in the vol. The grid's price has faint ripples, which only a wide one spans.
    /// </summary>
    private const double BendBump = 0.02, GridBendBump = 0.12;

    private readonly EarlyExercise solver = new(resolution);
    private double[] ks = [], deviations = [], bumpedKs = [], bumpedDeviations = [], europeans = [], rows = [];
    private OptionType type;
    private ExerciseMethod method;
    private CarryPath path;
    private double growth;
    private int count;
    private bool pays;

    /// <summary>The bumps that the solver is set to.</summary>
    private (double Moved, double Waited, double VolShare)? prepared;

    /// <summary>Sets the options, each by ln(strike / forward) and its Black deviation.</summary>
    public PremiumBumps Of(
        OptionType type, ExerciseMethod method, in CarryPath path, ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations)
    {
        (this.type, this.method, this.path, growth, count, prepared) = (type, method, path, path.Growth(), ks.Length, null);
        pays = path.PaysAny;
        ks.CopyTo(Buffers.Take(ref this.ks, count));
        deviations.CopyTo(Buffers.Take(ref this.deviations, count));
        Buffers.Take(ref rows, 7 * count);
        return this;
    }

    /// <summary>With cash dividends the options share the first one's bump of the forward.</summary>
    public void Greeks(Span<PremiumGreeks> greeks)
    {
        const double bump = AmericanValuation.VolBump;
        Span<double> thetas = Thetas(), up = At(2, steps: 1), down = At(3, steps: -1);
        Span<double> higher = At(4, volShare: bump), lower = At(5, volShare: -bump), values = At(6);
        for (int i = 0; i < count; i++)
        {
            double step = Step(i), strike = double.Exp(ks[i]), excess = europeans[i] + values[i] - solver.ExerciseValue(strike);
            greeks[i] = new(
                values[i], (up[i] - down[i]) / (2 * step), (up[i] - 2 * values[i] + down[i]) / (step * step),
                (higher[i] - lower[i]) / (2 * bump), thetas[i],
                excess <= AmericanValuation.Rounding * strike ? Holding.Exercised : Holding.Held);
        }
    }

    /// <summary>In <see cref="PremiumGreeks"/>' unit, until the next call.</summary>
    public Span<double> Thetas()
    {
        double wait = path.ThetaStep();
        Span<double> later = At(0, waited: wait), earlier = At(1, waited: -wait);
        TensorPrimitives.Subtract(later, earlier, later);
        TensorPrimitives.Multiply(later, path.Years / (2 * wait), later);
        return later;
    }

    /// <summary>
    /// The first option's second derivatives, in the units of its <see cref="PremiumGreeks"/>. A mixed one is the second difference along
    /// a diagonal, less those along its two axes.
    /// </summary>
    public (double Vanna, double Volga, double Charm) Bends()
    {
        double share = method == ExerciseMethod.Grid ? GridBendBump : BendBump;
        double wait = path.ThetaStep(), step = Step(0), twice = 2 * At(0)[0];
        double alongForward = Bend(1, 0, 0), alongVol = Bend(0, share, 0), withVol = Bend(1, share, 0);
        return (
            (withVol - alongForward - alongVol) / (2 * step * share),
            alongVol / (share * share),
            (Bend(1, 0, wait) - alongForward - Bend(0, 0, wait)) * path.Years / (2 * step * wait));

        double Bend(int steps, double volShare, double waited) =>
            At(0, steps, volShare, waited)[0] - twice + At(0, -steps, -volShare, -waited)[0];
    }

    /// <summary>The premiums after some bumps, over the discounted forward before them.</summary>
    private Span<double> At(int row, int steps = 0, double volShare = 0, double waited = 0)
    {
        // With no dividends, a move of the forward is one of the strike the other way, and the boundary stands.
        double moved = pays ? steps * Step(0) : 0, scale = double.Sqrt(1 - waited / path.Years);
        var bumps = (moved, waited, VolShare: count == 1 ? volShare : 0);
        if (prepared != bumps)
            Prepare(moved, waited, scale * (1 + bumps.VolShare));
        prepared = bumps;
        Span<double> movedKs = Buffers.Take(ref bumpedKs, count), spread = Buffers.Take(ref bumpedDeviations, count);
        for (int i = 0; i < count; i++)
            movedKs[i] = steps == 0 ? ks[i] : ks[i] - double.Log(1 + steps * Step(i));
        TensorPrimitives.Multiply(deviations.AsSpan(0, count), scale * (1 + volShare), spread);
        var values = rows.AsSpan(row * count, count);
        solver.Evaluate(movedKs, spread, Buffers.Take(ref europeans, count), values, method);
        double discount = waited == 0 ? 1 : double.Pow(path.Discount, -waited / path.Years);
        for (int i = 0; i < count; i++)
            values[i] *= discount * (1 + steps * Step(i));
        return values;
    }

    /// <summary>
    /// A boundary that is shared spans the vol's bumps, and is solved more densely than for prices, since vega is its slope.
    /// </summary>
    private void Prepare(double moved, double waited, double scale)
    {
        var carry = AmericanValuation.Moved(path, growth, moved * path.Forward);
        double reach = count == 1 ? 0 : AmericanValuation.VolBump;
        double lowest = scale * TensorPrimitives.Min<double>(deviations.AsSpan(0, count)) * (1 - reach);
        double highest = scale * TensorPrimitives.Max<double>(deviations.AsSpan(0, count)) * (1 + reach);
        int solves = count == 1 ? 1 : int.Min((int)(4.5 + 3 * double.Log(highest / lowest)), BoundaryPremium.MaxDeviations);
        solver.Prepare(type, waited == 0 ? carry : AmericanValuation.Aged(carry, growth, waited), lowest, highest, solves);
    }

    private double Step(int option) => double.Clamp(
        (method == ExerciseMethod.Grid ? resolution.GridSpacing : ForwardBump) * deviations[pays ? 0 : option], 1e-7, 0.1);
}
