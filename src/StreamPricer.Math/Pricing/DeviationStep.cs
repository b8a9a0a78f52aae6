using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Pricing;

/// <summary>One step of fifth order towards the deviation s at which a log price is met.</summary>
internal static class DeviationStep
{
    /// <summary>A step whose reach is below this leaves an error under the rounding.</summary>
    public const double FinalReach = 2e-3;

    private const double SeriesReach = 0.5;

    /// <summary>The relative change of s, by reverting the log price's Taylor series in it.</summary>
    /// <param name="newton">Newton's relative step.</param>
    /// <param name="elasticity">s × vega/price.</param>
    /// <param name="zSquared">(distance/s)².</param>
    /// <param name="drift">s²/4 for Black, 0 for Bachelier: s × volga/vega is zSquared − drift.</param>
    /// <param name="reach">The step over the scale on which the series converges.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Relative<T>(T newton, T elasticity, T zSquared, T drift, out T reach)
        where T : struct, ILanes<T>
    {
        // With F the log price: m = s F″/F′, and m1 and m2 are s² and s³ times the next derivatives of F″/F′.
        T m = zSquared - drift - elasticity;
        T m1 = T.MultiplyAdd(zSquared, -3, -drift) - elasticity * m;
        T mSquared = m * m;
        T m2 = 12 * zSquared - elasticity * (mSquared + m1);
        T third = (mSquared + mSquared - m1) * (1.0 / 6);
        T fourth = T.MultiplyAdd(m, T.MultiplyAdd(mSquared, -6, 7 * m1), -m2) * (1.0 / 24);
        T series = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(fourth, newton, third), newton, -0.5 * m), newton * newton, newton);

        // m cancels to one part in z², which far out in the wings shortens the series' reach.
        reach = T.Abs(newton) * T.MultiplyAdd(zSquared, FinalReach, 1 + T.Abs(m));

        // The log price is concave, so from afar Newton's own step is the safe one.
        return T.Select(T.LessThan(reach, SeriesReach), series, T.Max(newton, -0.5));
    }
}
