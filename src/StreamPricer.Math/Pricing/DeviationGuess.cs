using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Pricing;

/// <summary>
/// Where inversions start. Each guess is a function of depth = √ln(1 + distance/price), which runs from 0 at the money
/// to z/√2 at z deviations from it. The coefficients come from tests/Oracles/fit_coefficients.py.
/// </summary>
internal static class DeviationGuess
{
    /// <summary>Distances are raised by this share of the price, so that the money itself is not 0/0.</summary>
    public const double Nudge = 1e-8;

    private static ReadOnlySpan<double> NormalNumerator =>
    [
        0.0017803927429564446, 0.007721889650811282, 0.026322435046608354, 0.06468930963305929, 0.3067081358358155,
        -0.24938810918332255, 2.5065466556466363,
    ];

    private static ReadOnlySpan<double> NormalDenominator =>
        [0.002517899158279537, 0.010873216309354646, 0.020214942566487287, 0.12554805051067366, -0.1001758742701078, 1];

    private static ReadOnlySpan<double> ConvexityNumerator => [0.006647988899320681, 0.000507687078277994, 0.04159616054031096];

    private static ReadOnlySpan<double> ConvexityDenominator =>
        [0.10651704743413108, -0.0206655765132578, 0.22649593003498322, -0.013518550587902141, 1];

    /// <summary>Bachelier's deviation, within 2e-5 of itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Normal<T>(T distance, T depth)
        where T : struct, ILanes<T> =>
        distance * (Horner(NormalNumerator, depth) / (Horner(NormalDenominator, depth) * (depth * depth)));

    /// <summary>
    /// Black's deviation s, from the price over √(FK). That price is ∫ φ(k/u) exp(−u²/8) du from 0 to s: Bachelier's,
    /// but for the exponential, which to first order raises s by s³(1 − z²(1 − z M(z)))/24.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Lognormal<T>(T distance, T depth)
        where T : struct, ILanes<T>
    {
        T normal = Normal(distance, depth);
        T convexity = normal * normal * (Horner(ConvexityNumerator, depth) / Horner(ConvexityDenominator, depth));
        return normal * T.MultiplyAdd(convexity, T.MultiplyAdd(convexity, 2.3, 1), 1);
    }

    /// <summary>Black's deviation for a call worth much of its forward, from 2N(y) − 1 ≈ √(1 − exp(−2y²/π)).</summary>
    public static T NearUpperBound<T>(T distance, T call)
        where T : struct, ILanes<T>
    {
        T square = -double.Pi / 2 * T.Log((1 - call) * (1 + call));
        return T.Sqrt(square) + T.Sqrt(square + 2 * distance);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Horner<T>(ReadOnlySpan<double> coefficients, T x)
        where T : struct, ILanes<T>
    {
        T sum = coefficients[0];
        for (int i = 1; i < coefficients.Length; i++)
            sum = T.MultiplyAdd(sum, x, coefficients[i]);
        return sum;
    }
}
