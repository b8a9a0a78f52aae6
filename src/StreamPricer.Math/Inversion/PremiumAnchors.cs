using StreamPricer.Math.American;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Inversion;

/// <summary>The carry that an American price depends on: the spot's logarithm, its growth to expiry, and the interest to expiry.</summary>
internal readonly record struct CarryPoint(float LogSpot, float Growth, float Interest);

/// <summary>
/// An American price near where it was last solved. With E the European price, both undiscounted and over the strike, and x, g and i the
/// moves from its <see cref="CarryPoint"/>, it is <c>Gearing E + Level + PerSpot x + Bend x² + PerGrowth g + PerInterest i</c>.
/// </summary>
internal readonly record struct PremiumAnchor(
    float Strike, float Deviation, CarryPoint Carry, float Reach,
    float Gearing, float Level, float PerSpot, float Bend, float PerGrowth, float PerInterest)
{
    /// <summary>The error allowed, as a share of the strike: half of that between a band and its quote.</summary>
    public const double Tolerance = 1e-5;

    /// <summary>
    /// The gearing changes by about so many times its distance from 1, for each deviation that the spot or the vol moves.
    /// </summary>
    private const double Curvature = 3;

    public double Rest(in CarryPoint at) => Level + (PerSpot + (double)Bend * (at.LogSpot - Carry.LogSpot)) * (at.LogSpot - Carry.LogSpot)
        + PerGrowth * (at.Growth - Carry.Growth) + PerInterest * (at.Interest - Carry.Interest);

    /// <summary>Whether it holds at a deviation, where the European price differs by so much from that at its own.</summary>
    public bool Holds(double logSpot, double deviation, double europeanChange)
    {
        double moved = (double.Abs(logSpot - Carry.LogSpot) + double.Abs(deviation - Deviation)) / Deviation;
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

    /// <summary>The growth and the interest to expiry may each move by this much, and this much a year.</summary>
    private const double HeldCarry = 4e-5;
    private const double HeldYield = 0.0015;

    private PremiumAnchor[] slots = [];
    private (double Years, double Spot) origin;
    private int slotCount;

    /// <summary>The carry last set. Its spot is measured from an origin that keeps the digits.</summary>
    public CarryPoint Carry { get; private set; }

    /// <summary>How far the log spot moved to that carry from the one before; NaN if the anchors were dropped between them.</summary>
    public double LastMove { get; private set; }

    public double CarryReach => HeldCarry + HeldYield * origin.Years;

    public ref PremiumAnchor this[int slot] => ref slots[slot];

    /// <summary>For when the dividends or events have changed.</summary>
    public void Clear() => origin = default;

    public void MoveTo(in CarryPath path, int slotCount)
    {
        bool stand = double.Abs(path.Years - origin.Years) <= HeldShareOfTime * origin.Years;
        if (!stand)
        {
            Array.Clear(slots);
            origin = (path.Years, path.Spot);
        }

        var next = new CarryPoint((float)double.Log(path.Spot / origin.Spot), (float)path.Growth(), (float)-double.Log(path.Discount));
        (LastMove, Carry, this.slotCount) = (stand ? double.Abs(next.LogSpot - Carry.LogSpot) : double.NaN, next, slotCount);
    }

    /// <summary>Makes room for every slot. An expiry that is fitted once, or never twice alike, needs none.</summary>
    public void Reserve() => Buffers.Take(ref slots, slotCount);

    /// <summary>Whether a slot has an anchor for this strike, near enough in the carry.</summary>
    public bool Has(int slot, double strike)
    {
        if (slot >= slots.Length)
            return false;
        ref readonly var anchor = ref slots[slot];
        return anchor.Strike == (float)strike && float.Abs(Carry.LogSpot - anchor.Carry.LogSpot) <= anchor.Reach
            && float.Abs(Carry.Growth - anchor.Carry.Growth) <= CarryReach
            && float.Abs(Carry.Interest - anchor.Carry.Interest) <= CarryReach;
    }
}
