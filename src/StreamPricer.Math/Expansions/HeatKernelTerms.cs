using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Expansions;

/// <summary>
/// The implied vol σ0 (1 + First · T + Second · T²) of Gatheral, Hsu, Laurence, Ouyang and Wang, (3.17)-(3.19).
/// First cancels like 1/ξ² near the money and Second like 1/ξ⁴, so callers keep their distance from it.
/// </summary>
/// <param name="Leading">σ0.</param>
/// <param name="First">σ1/σ0.</param>
/// <param name="Second">σ2/σ0.</param>
internal readonly record struct HeatKernelTerms<T>(T Leading, T First, T Second)
    where T : struct, ILanes<T>
{
    /// <param name="logMoneyness">ξ = ln(s/K).</param>
    /// <param name="distance">d, the integral of 1/a from K to s. It and ξ may both be negated.</param>
    /// <param name="logAmplitude">ln(u0 a(K) / √(sK)).</param>
    /// <param name="transport">a_t(K)/a(K) + u1/u0.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HeatKernelTerms<T> From(T logMoneyness, T distance, T logAmplitude, T transport)
    {
        T leading = logMoneyness / distance;
        T inverseSquare = 1 / (distance * distance);
        T first = (logAmplitude - T.Log(leading)) * inverseSquare;
        T second = 1.5 * first * first + (leading * leading * 0.125 + transport - 3 * first) * inverseSquare;
        return new(leading, first, second);
    }
}
