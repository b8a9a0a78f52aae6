using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamPricer.Math.Numerics;

/// <summary>Sums of short rows, on which a library call spends longer checking its arguments than adding.</summary>
internal static class Rows
{
    /// <summary>target += factor × source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Span<double> target, ReadOnlySpan<double> source, double factor)
    {
        var sums = MemoryMarshal.Cast<double, Vector<double>>(target);
        var terms = MemoryMarshal.Cast<double, Vector<double>>(source)[..sums.Length];
        for (int i = 0; i < sums.Length; i++)
            sums[i] += terms[i] * factor;
        for (int i = sums.Length * Vector<double>.Count; i < target.Length; i++)
            target[i] += source[i] * factor;
    }
}
