using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.American;

/// <summary>
/// The normal distribution to 1.5e-7, with no exponential (Abramowitz and Stegun, 26.2.19). The early-exercise integrals
/// weight it by rate × years and call it dozens of times an option, so they need its speed and no more digits.
/// </summary>
internal static class QuickNormal
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Cdf<T>(T x)
        where T : struct, ILanes<T>
    {
        T size = T.Min(T.Abs(x), 40);
        T sum = T.MultiplyAdd(size, 0.0000053830, 0.0000488906);
        sum = T.MultiplyAdd(sum, size, 0.0000380036);
        sum = T.MultiplyAdd(sum, size, 0.0032776263);
        sum = T.MultiplyAdd(sum, size, 0.0211410061);
        sum = T.MultiplyAdd(sum, size, 0.0498673470);
        sum = T.MultiplyAdd(sum, size, 1);
        sum *= sum;
        sum *= sum;
        sum *= sum;
        T tail = 0.5 / (sum * sum);
        return T.Select(T.LessThan(0, x), 1 - tail, tail);
    }
}
