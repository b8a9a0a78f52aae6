using System.Runtime.InteropServices;

namespace StreamPricer.Math.American;

/// <summary>
/// The steps of <see cref="ExerciseGrid"/>, from expiry back to now. They depend on the carry alone, so all its options share them.
/// Steps are even in the root of the variance since the last kink, which is expiry or a dividend. An event takes variance, but no time.
/// </summary>
internal sealed class GridPlan(Resolution resolution)
{
    /// <summary>A step in √time, over the spacing. Below 1/√2 the kinks leave no ripples.</summary>
    private const double StepShare = 0.55;

    private const double MostStretch = 3;

    private readonly List<Step> steps = [];
    private long version = -1;
    private double reach;

    /// <summary>How many nodes the grid has on either side of the spot.</summary>
    public int HalfNodes { get; private set; }

    public ReadOnlySpan<Step> Steps => CollectionsMarshal.AsSpan(steps);

    /// <summary>Plans for a carry, unless that is the one last planned for.</summary>
    public void Follow(UnitCarry carry)
    {
        if (version == carry.Version)
            return;

        // Dividends stretch the spot's range, and most where it is low.
        double stretch = double.Max(carry.Spot * double.Exp(carry.Growth), 1);
        (version, reach) = (carry.Version, resolution.GridReach * double.Min(stretch * stretch * stretch, MostStretch));
        HalfNodes = HalfNodesAt(1);
        steps.Clear();

        // `curve` is the spot's expected value at `time`.
        double time = 1, accrued = 1, curve = 1, kink = 1;
        for (int next = carry.Stops.Length - 1, step = 1; next >= -1; next--)
        {
            var stop = next < 0 ? default : carry.Stops[next];
            double end = accrued, even = double.Max(accrued - carry.EvenShare * (time - stop.Time), 0);
            double grown = curve * double.Exp(carry.Growth * (1 - time));
            for (double begin = next < 0 ? 0 : double.Max(even - stop.Variance, 0); accrued > begin;)
            {
                double root = step * StepShare * resolution.GridSpacing, due = kink - root * root;
                double limit = accrued > even && next >= 0 ? even : begin, earlier = double.Max(due, limit);
                double back = double.Min((end - earlier) / carry.EvenShare, time - stop.Time);
                var start = new Moment(
                    earlier, double.Exp(carry.Interest * (1 - time + back)), curve * double.Exp(-carry.Growth * back), grown);
                steps.Add(new Step(start, HalfNodesAt(accrued), Decay(accrued - earlier), Dividend: 0));
                (accrued, step) = (earlier, due >= limit ? step + 1 : step);
            }

            (curve, time) = (curve * double.Exp(carry.Growth * (stop.Time - time)) + stop.Dividend, stop.Time);
            if (stop.Dividend == 0)
                continue;
            var eve = new Moment(accrued, double.Exp(carry.Interest * (1 - time)), curve, curve * double.Exp(carry.Growth * (1 - time)));
            steps.Add(new Step(eve, HalfNodesAt(accrued), Decay: 0, stop.Dividend / curve));
            (kink, step) = (accrued, 1);
        }
    }

    private int HalfNodesAt(double accrued) => (int)(reach * double.Sqrt(accrued) / resolution.GridSpacing) + resolution.GridMargin;

    /// <summary>1 − Δ ∂²/4 is the product of two one-sided operators, whose inverses are averages with weights that fall by this.</summary>
    private double Decay(double variance)
    {
        double weight = variance / (4 * resolution.GridSpacing * resolution.GridSpacing);
        return 2 * weight / (1 + 2 * weight + double.Sqrt(1 + 4 * weight));
    }

    /// <summary>A step of diffusion, or the going back over a dividend.</summary>
    /// <param name="Start">Where it leads.</param>
    /// <param name="HalfNodes">How many nodes on either side of the spot are still needed.</param>
    /// <param name="Decay">Of diffusion.</param>
    /// <param name="Dividend">Over the spot's expected value before it; 0 for diffusion.</param>
    public readonly record struct Step(Moment Start, int HalfNodes, double Decay, double Dividend);

    /// <summary>A time on the way to expiry.</summary>
    /// <param name="Accrued">The share of the variance that lies before it.</param>
    /// <param name="Accrual">What cash grows by from then to expiry.</param>
    /// <param name="Curve">The spot's expected value then.</param>
    /// <param name="Grown">That value grown to expiry, as if no more dividends were paid.</param>
    public readonly record struct Moment(double Accrued, double Accrual, double Curve, double Grown);
}
