using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamPricer.Math.Numerics.Simd;

/// <summary>
/// Two vectors of single-precision numbers, for kernels that need only six digits and whose every step waits for the one before.
/// That is twice the lanes, and a second chain of steps to run while the first waits.
/// </summary>
internal readonly struct Singles(Vector<float> low, Vector<float> high) : ILanes<Singles>
{
    private readonly Vector<float> low = low, high = high;

    public static int Count => 2 * Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Singles(double value)
    {
        var lanes = new Vector<float>((float)value);
        return new(lanes, lanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator +(Singles left, Singles right) => new(left.low + right.low, left.high + right.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator -(Singles left, Singles right) => new(left.low - right.low, left.high - right.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator *(Singles left, Singles right) => new(left.low * right.low, left.high * right.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator /(Singles left, Singles right) => new(left.low / right.low, left.high / right.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator &(Singles left, Singles right) => new(left.low & right.low, left.high & right.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator |(Singles left, Singles right) => new(left.low | right.low, left.high | right.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator -(Singles value) => new(-value.low, -value.high);

    public static Singles Load(ReadOnlySpan<double> source, int index) =>
        new(Narrow(source[index..]), Narrow(source[(index + Vector<float>.Count)..]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles MultiplyAdd(Singles left, Singles right, Singles addend) =>
        new(Vector.MultiplyAddEstimate(left.low, right.low, addend.low), Vector.MultiplyAddEstimate(left.high, right.high, addend.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Abs(Singles value) => new(Vector.Abs(value.low), Vector.Abs(value.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Sqrt(Singles value) => new(Vector.SquareRoot(value.low), Vector.SquareRoot(value.high));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Singles Exp(Singles value) => new(Exp(value.low), Exp(value.high));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Singles Log(Singles value) => new(Vector.Log(value.low), Vector.Log(value.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Min(Singles left, Singles right) =>
        new(Vector.MinNative(left.low, right.low), Vector.MinNative(left.high, right.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Max(Singles left, Singles right) =>
        new(Vector.MaxNative(left.low, right.low), Vector.MaxNative(left.high, right.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles LessThan(Singles left, Singles right) =>
        new(Vector.LessThan<float>(left.low, right.low), Vector.LessThan<float>(left.high, right.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Select(Singles mask, Singles ifSet, Singles otherwise) =>
        new(Vector.ConditionalSelect<float>(mask.low, ifSet.low, otherwise.low),
            Vector.ConditionalSelect<float>(mask.high, ifSet.high, otherwise.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(Singles mask) => Vector.AsVectorInt32(mask.low | mask.high) != Vector<int>.Zero;

    public void Store(Span<double> destination, int index)
    {
        Widen(low, destination[index..]);
        Widen(high, destination[(index + Vector<float>.Count)..]);
    }

    /// <summary>2ⁿ exp(r), with |r| ≤ ln 2 / 2 and Taylor's series. The runtime's is slower, since it goes through doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Exp(Vector<float> x)
    {
        // ln 2 in two parts, of which the first times n is exact.
        const float logTwoHigh = 0.693359375f, logTwoLow = -2.12194440e-4f, most = 87;
        x = Vector.MinNative(new(most), Vector.MaxNative(new(-most), x));
        var n = Vector.Round(x * (float)(1 / 0.6931471805599453));
        var r = x - n * logTwoHigh - n * logTwoLow;
        var sum = Vector.MultiplyAddEstimate(r, new(1f / 5040), new(1f / 720));
        sum = Vector.MultiplyAddEstimate(Vector.MultiplyAddEstimate(sum, r, new(1f / 120)), r, new(1f / 24));
        sum = Vector.MultiplyAddEstimate(Vector.MultiplyAddEstimate(sum, r, new(1f / 6)), r, new(0.5f));
        sum = Vector.MultiplyAddEstimate(sum, r * r, r) + Vector<float>.One;
        return sum * Vector.AsVectorSingle((Vector.ConvertToInt32Native(n) + new Vector<int>(127)) << 23);
    }

    private static Vector<float> Narrow(ReadOnlySpan<double> source) =>
        Vector.Narrow(new Vector<double>(source), new Vector<double>(source[Vector<double>.Count..]));

    private static void Widen(Vector<float> lanes, Span<double> destination)
    {
        Vector.WidenLower(lanes).CopyTo(destination);
        Vector.WidenUpper(lanes).CopyTo(destination[Vector<double>.Count..]);
    }
}
