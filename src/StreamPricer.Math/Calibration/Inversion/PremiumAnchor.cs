using System.Runtime.CompilerServices;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Calibration.Inversion;

/// <summary>The carry that an American price depends on: the spot's logarithm, its growth to expiry, and the interest to expiry.</summary>
internal readonly record struct CarryPoint(float LogSpot, float Growth, float Interest)
{
    /// <summary>The larger of the differences in growth and in interest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float RatesApart(in CarryPoint other) => float.MaxNative(float.Abs(Growth - other.Growth), float.Abs(Interest - other.Interest));
}

/// <summary>
/// An American price near where it was last solved. With E the European price, both undiscounted and over the strike, and x, g and i the
/// moves from its origin, it is <c>Gearing E + Level + PerSpot x + Bend x² + PerGrowth g + PerInterest i</c>. The slopes take eight
/// solves, so they stay those of the origin. Each later solve only mends the level.
/// </summary>
/// <param name="Contract">The strike, negated for a put. 0 in a slot that has no anchor.</param>
/// <param name="Origin">The carry at which the slopes were found.</param>
/// <param name="OriginDeviation">The deviation at which they were.</param>
/// <param name="CarryBend">What the two carry slopes miss, at the ends of their bumps.</param>
internal readonly record struct PremiumAnchor(float Contract, CarryPoint Origin, float OriginDeviation, float CarryBend)
{
    /// <summary>The error allowed, as a share of the strike: half of that between a band and its quote.</summary>
    public const double Tolerance = 1e-5;

    /// <summary>The spot's bump, in deviations.</summary>
    public const double SpotBump = 0.1;

    /// <summary>A slope changes by about so many times itself, or the gearing its distance from 1, for each deviation of drift.</summary>
    private const double Curvature = 3;

    /// <summary>Next to exercise the price is not smooth across the spot's bumps, whose slope is then off by this share.</summary>
    private const double Roughness = 0.005;

    public float Gearing { get; init; }

    public float Level { get; init; }

    public float PerSpot { get; init; }

    public float Bend { get; init; }

    public float PerGrowth { get; init; }

    public float PerInterest { get; init; }

    /// <summary>The carry at which the level was last mended.</summary>
    public CarryPoint Solved { get; init; } = Origin;

    /// <summary>The deviation at which it was.</summary>
    public float Deviation { get; init; } = OriginDeviation;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float ContractOf(OptionType type, double strike) => (float)(type == OptionType.Call ? strike : -strike);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Rest(in CarryPoint at)
    {
        double move = at.LogSpot - Origin.LogSpot;
        return Level + (PerSpot + Bend * move) * move + PerGrowth * (at.Growth - Origin.Growth)
            + PerInterest * (at.Interest - Origin.Interest);
    }

    /// <summary>How far the spot and the deviation together lie from the origin, in deviations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Drift(in CarryPoint at, double deviation) =>
        (double.Abs(at.LogSpot - Origin.LogSpot) + double.Abs(deviation - OriginDeviation)) / OriginDeviation;

    /// <summary>By how much the gearing may be off, after a drift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double GearingError(double drift) => Curvature * drift * (double.Abs(1 - Gearing) + drift * drift);

    /// <summary>By how much it may be off: each move since it was solved, times what the slope for that move may have changed by.</summary>
    /// <param name="at">The carry.</param>
    /// <param name="deviation">The deviation.</param>
    /// <param name="europeanChange">What the European price differs by from that at <see cref="Deviation"/>.</param>
    /// <param name="carryBump">That of the growth and the interest.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Error(in CarryPoint at, double deviation, double europeanChange, double carryBump)
    {
        double drift = (Drift(at, deviation) + Drift(Solved, Deviation)) / 2, spot = double.Abs(at.LogSpot - Solved.LogSpot);
        double growth = double.Abs(at.Growth - Solved.Growth), interest = double.Abs(at.Interest - Solved.Interest);
        double carried = double.Abs(PerGrowth) * growth + double.Abs(PerInterest) * interest;
        double carriedBefore = double.Abs(PerGrowth * (Solved.Growth - Origin.Growth))
            + double.Abs(PerInterest * (Solved.Interest - Origin.Interest));
        double moved = (spot + double.Abs(deviation - Deviation)) / OriginDeviation;
        return double.Abs(europeanChange) * GearingError(drift) + Curvature * (carried * drift + carriedBefore * moved)
            + CarryBend * (growth + interest) / carryBump
            + spot * (double.Abs(Bend) * OriginDeviation * drift * drift + Roughness * double.Abs(PerSpot * (1 - Gearing)));
    }
}
