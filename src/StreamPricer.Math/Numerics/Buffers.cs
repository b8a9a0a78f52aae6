using System.Diagnostics.CodeAnalysis;

namespace StreamPricer.Math.Numerics;

/// <summary>Arrays that are kept from call to call, so that a warm update allocates nothing.</summary>
internal static class Buffers
{
    /// <summary>The first <paramref name="length"/> elements, whose values are lost if the array has to grow.</summary>
    public static Span<T> Take<T>([NotNull] ref T[]? array, int length)
    {
        if (array is null || array.Length < length)
            array = new T[array is null or [] ? length : length + length / 4];
        return array.AsSpan(0, length);
    }
}
