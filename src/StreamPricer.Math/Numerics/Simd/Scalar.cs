using System.Runtime.CompilerServices;

namespace StreamPricer.Math.Numerics.Simd;

/// <summary>One double, so that a kernel also serves single values and the ends of spans.</summary>
internal readonly struct Scalar(double value) : ILanes<Scalar>
{
    public static int Count => 1;

    public double Value { get; } = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Scalar(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar operator +(Scalar left, Scalar right) => new(left.Value + right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar operator -(Scalar left, Scalar right) => new(left.Value - right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar operator *(Scalar left, Scalar right) => new(left.Value * right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar operator /(Scalar left, Scalar right) => new(left.Value / right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar operator &(Scalar left, Scalar right) => Any(left) && Any(right) ? 1 : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar operator |(Scalar left, Scalar right) => Any(left) || Any(right) ? 1 : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar operator -(Scalar value) => new(-value.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar Load(ReadOnlySpan<double> source, int index) => source[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar MultiplyAdd(Scalar left, Scalar right, Scalar addend) =>
        double.MultiplyAddEstimate(left.Value, right.Value, addend.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar Abs(Scalar value) => double.Abs(value.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar Sqrt(Scalar value) => double.Sqrt(value.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar Exp(Scalar value) => double.Exp(value.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar Log(Scalar value) => double.Log(value.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar Min(Scalar left, Scalar right) => double.MinNative(left.Value, right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar Max(Scalar left, Scalar right) => double.MaxNative(left.Value, right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar LessThan(Scalar left, Scalar right) => left.Value < right.Value ? 1 : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Scalar Select(Scalar mask, Scalar ifSet, Scalar otherwise) => Any(mask) ? ifSet : otherwise;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(Scalar mask) => mask.Value != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Span<double> destination, int index) => destination[index] = Value;
}
