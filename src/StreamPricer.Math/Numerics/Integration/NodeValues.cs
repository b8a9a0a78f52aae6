using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamPricer.Math.Numerics.Integration;

/// <summary>A function's values at the <see cref="Lobatto.Size"/> nodes of one panel. Arithmetic is node by node.</summary>
internal readonly struct NodeValues(Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d)
{
    private readonly Vector256<double> a = a, b = b, c = c, d = d;

    public double this[int node] => MemoryMarshal.Cast<NodeValues, double>(new ReadOnlySpan<NodeValues>(in this))[node];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator NodeValues(double value)
    {
        var all = Vector256.Create(value);
        return new(all, all, all, all);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NodeValues operator +(in NodeValues x, in NodeValues y) => new(x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NodeValues operator -(in NodeValues x, in NodeValues y) => new(x.a - y.a, x.b - y.b, x.c - y.c, x.d - y.d);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NodeValues operator *(in NodeValues x, in NodeValues y) => new(x.a * y.a, x.b * y.b, x.c * y.c, x.d * y.d);

    /// <summary>The values of several functions, one function after another.</summary>
    public static Span<double> Flatten(Span<NodeValues> functions) => MemoryMarshal.Cast<NodeValues, double>(functions);

    public double Sum() => Vector256.Sum(a + b + (c + d));

    /// <summary>The sum of the absolute values.</summary>
    public double Norm() => Vector256.Sum(Vector256.Abs(a) + Vector256.Abs(b) + (Vector256.Abs(c) + Vector256.Abs(d)));
}
