using System.Runtime.CompilerServices;
using StreamPricer.Math.American;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Calibration.Inversion;

/// <summary>
/// The anchors of some of one expiry's prices, each in a slot of its own. A premium hardly changes from tick to tick, so most prices
/// need no solve at all.
/// </summary>
internal sealed class PremiumAnchors
{
    /// <summary>They are dropped when this share of the time to expiry has passed.</summary>
    private const double HeldShareOfTime = 0.005;

    /// <summary>The bump of the growth and the interest is this much, and this much a year: about what their estimates wander by.</summary>
    private const double LeastCarryBump = 2e-4, YearlyCarryBump = 0.004;

    /// <summary>Slopes are found again beyond this drift, in deviations, or so many bumps of the carry.</summary>
    private const double MostDrift = 0.2, MostCarryBumps = 1.5;

    /// <summary>New slopes are allowed once in so many moves of the carry, and this many times in a row after a calm.</summary>
    private const int MovesPerLaying = 12, MostLayings = 4;

    private PremiumAnchor[] slots = [];
    private (double Years, double Spot) origin;
    private int slotCount, credit;
    private bool isLaying;

    /// <summary>How far the carry moved to the last from the one before; NaN if the anchors were dropped between them.</summary>
    private (double LogSpot, double Rates) lastMove;

    /// <summary>The carry last set. Its spot is measured from an origin that keeps the digits.</summary>
    public CarryPoint Carry { get; private set; }

    public double CarryBump => LeastCarryBump + YearlyCarryBump * origin.Years;

    public ref PremiumAnchor this[int slot] => ref slots[slot];

    /// <summary>For when the dividends or events have changed.</summary>
    public void Clear() => origin = default;

    public void MoveTo(in CarryPath path, UnitCarry unit, int slotCount)
    {
        bool stand = double.Abs(path.Years - origin.Years) <= HeldShareOfTime * origin.Years;
        if (!stand)
        {
            Array.Clear(slots);
            (origin, credit) = ((path.Years, path.Spot), MostLayings * MovesPerLaying);
        }

        var next = new CarryPoint((float)double.Log(path.Spot / origin.Spot), (float)unit.Growth, (float)unit.Interest);
        lastMove = (stand ? double.Abs(next.LogSpot - Carry.LogSpot) : double.NaN, next.RatesApart(Carry));
        (Carry, this.slotCount, isLaying, credit) = (next, slotCount, false, int.Min(credit + 1, MostLayings * MovesPerLaying));
    }

    /// <summary>
    /// Whether new slopes are likely to repay their solves: the carry's last move was on the scale of the bumps, and earlier slopes have
    /// not been outrun time after time.
    /// </summary>
    public bool AreWorthLaying(double spotBump) =>
        lastMove.LogSpot < spotBump / 2 && lastMove.Rates < 2 * CarryBump && (isLaying || credit >= MovesPerLaying);

    /// <summary>Makes room for every slot. An expiry that is fitted once, or never twice alike, needs none.</summary>
    public void BeginLaying()
    {
        (credit, isLaying) = (isLaying ? credit : credit - MovesPerLaying, true);
        if (slots.Length < slotCount)
            Array.Resize(ref slots, slotCount);
    }

    /// <summary>Whether a slot has an anchor for this contract, however far off. Slots shift as quotes come and go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(int slot, OptionType type, double strike) =>
        slot < slots.Length && slots[slot].Contract == PremiumAnchor.ContractOf(type, strike);

    /// <summary>Whether an anchor's slopes still serve, at the carry and a deviation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Reaches(in PremiumAnchor anchor, double deviation) =>
        anchor.Drift(Carry, deviation) < MostDrift && Carry.RatesApart(anchor.Origin) < MostCarryBumps * CarryBump;
}
