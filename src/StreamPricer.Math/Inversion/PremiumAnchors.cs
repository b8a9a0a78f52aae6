using StreamPricer.Math.American;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Inversion;

/// <summary>
/// An American price near where it was last solved. With E the European price and both undiscounted, x the spot's log move and y that of
/// its growth to expiry, it is <c>Gearing × E + Level + PerSpot × x + Bend × x² + PerGrowth × y</c>. Prices are over the strike.
/// </summary>
internal readonly record struct PremiumAnchor(
    float Strike, float Deviation, float LogSpot, float Growth, float Reach,
    float Gearing, float Level, float PerSpot, float Bend, float PerGrowth)
{
    /// <summary>The error allowed, as a share of the strike: a quarter of that between a band and its quote.</summary>
    public const double Tolerance = 5e-6;

    /// <summary>The gearing changes by about so many times its distance from 1, for each deviation that the spot or the vol moves.</summary>
    private const double Curvature = 3;

    public double Rest(double logSpot, double growth) =>
        Level + (PerSpot + Bend * (logSpot - LogSpot)) * (logSpot - LogSpot) + PerGrowth * (growth - Growth);

    /// <summary>Whether it holds at a deviation, where the European price differs by so much from that at its own.</summary>
    public bool Holds(double logSpot, double deviation, double europeanChange)
    {
        double moved = (double.Abs(logSpot - LogSpot) + double.Abs(deviation - Deviation)) / Deviation;
        return moved < 0.5 && double.Abs(europeanChange) * Curvature * moved * (double.Abs(1 - Gearing) + moved * moved) < 2 * Tolerance;
    }
}

/// <summary>
/// The anchors of some of one expiry's prices, each in a slot of its own. A premium hardly changes from tick to tick, so most prices
/// need no solve at all.
/// </summary>
internal sealed class PremiumAnchors
{
    /// <summary>They are dropped when this share of the time to expiry has passed.</summary>
    private const double HeldShareOfTime = 0.005;

    /// <summary>The growth to expiry may move by this much, and this much a year.</summary>
    private const double HeldGrowth = 3e-5;
    private const double HeldYield = 0.001;

    private PremiumAnchor[] slots = [];
    private (double Years, double Discount, double Spot) origin;
    private int slotCount;
    private double lastLogSpot = double.NaN;

    /// <summary>Of the carry last set, from an origin that keeps the digits.</summary>
    public double LogSpot { get; private set; }

    public double Growth { get; private set; }

    /// <summary>How far the log spot moved to that carry from the one before; NaN if the anchors were dropped between them.</summary>
    public double LastMove { get; private set; }

    public double GrowthReach => HeldGrowth + HeldYield * origin.Years;

    public ref PremiumAnchor this[int slot] => ref slots[slot];

    /// <summary>For when the dividends or events have changed.</summary>
    public void Clear() => origin = default;

    public void MoveTo(in CarryPath path, int slotCount)
    {
        if (path.Discount != origin.Discount || !(double.Abs(path.Years - origin.Years) <= HeldShareOfTime * origin.Years))
        {
            Array.Clear(slots);
            (origin, lastLogSpot) = ((path.Years, path.Discount, path.Spot), double.NaN);
        }

        (LogSpot, Growth) = (double.Log(path.Spot / origin.Spot), path.Growth());
        (LastMove, lastLogSpot) = (double.Abs(LogSpot - lastLogSpot), LogSpot);
        this.slotCount = slotCount;
    }

    /// <summary>Makes room for every slot. An expiry that is fitted once, or never twice alike, needs none.</summary>
    public void Reserve() => Buffers.Take(ref slots, slotCount);

    /// <summary>Whether a slot has an anchor for this strike, near enough in the carry.</summary>
    public bool Has(int slot, double strike) =>
        slot < slots.Length && slots[slot].Strike == (float)strike && double.Abs(LogSpot - slots[slot].LogSpot) <= slots[slot].Reach
        && double.Abs(Growth - slots[slot].Growth) <= GrowthReach;
}
