using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamPricer.Math.Smiles;

/// <summary>
/// How a quantity responds to a smile's node values, given how it responds to the value and to the two derivatives
/// of one cell's polynomial at one point.
/// </summary>
/// <param name="Cell">The cell, which is also the first node that matters.</param>
/// <param name="Fraction">The point, from 0 to 1 across the cell.</param>
/// <param name="OnValue">The response to the value.</param>
/// <param name="OnFirst">The response to the first derivative in <paramref name="Fraction"/>.</param>
/// <param name="OnSecond">The response to the second.</param>
internal readonly record struct NodeWeights(int Cell, double Fraction, double OnValue, double OnFirst = 0, double OnSecond = 0)
{
    /// <summary>[power, half].</summary>
    private static ReadOnlySpan<Vector256<double>> Stencil
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<double, Vector256<double>>(SmileGrid.Stencil.AsSpan(0, SmileGrid.Powers * SmileGrid.StencilWidth));
    }

    /// <summary>Adds the weights of the eight nodes from <see cref="Cell"/>, times a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(Span<double> eightNodes, double factor)
    {
        var halves = MemoryMarshal.Cast<double, Vector256<double>>(eightNodes[..SmileGrid.StencilWidth]);
        halves[0] += Half(0) * factor;
        halves[1] += Half(1) * factor;
    }

    /// <summary>Adds the weights of a quantity with these responses to the six coefficients of a cell's polynomial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddByPower(Span<double> eightNodes, ReadOnlySpan<double> p)
    {
        var halves = MemoryMarshal.Cast<double, Vector256<double>>(eightNodes[..SmileGrid.StencilWidth]);
        var s = Stencil;
        halves[0] += s[0] * p[0] + s[2] * p[1] + (s[4] * p[2] + s[6] * p[3]) + (s[8] * p[4] + s[10] * p[5]);
        halves[1] += s[1] * p[0] + s[3] * p[1] + (s[5] * p[2] + s[7] * p[3]) + (s[9] * p[4] + s[11] * p[5]);
    }

    /// <summary>The quantity's change when the nodes change by <paramref name="nodeChanges"/>.</summary>
    public double Apply(ReadOnlySpan<double> nodeChanges) =>
        Vector256.Sum(Half(0) * Vector256.Create(nodeChanges[Cell..]) + Half(1) * Vector256.Create(nodeChanges[(Cell + 4)..]));

    /// <summary>Four nodes' weights, by Horner's rule on the stencil.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Half(int half)
    {
        var s = Stencil;
        var t = Vector256.Create(Fraction);
        var value = ((((s[10 + half] * t + s[8 + half]) * t + s[6 + half]) * t + s[4 + half]) * t + s[2 + half]) * t + s[half];
        return OnFirst == 0 && OnSecond == 0 ? value * OnValue : value * OnValue + OfDerivatives(s[half..]);
    }

    private Vector256<double> OfDerivatives(ReadOnlySpan<Vector256<double>> s)
    {
        double t = Fraction;
        var first = (((s[10] * (5 * t) + s[8] * 4) * t + s[6] * 3) * t + s[4] * 2) * t + s[2];
        var second = ((s[10] * (20 * t) + s[8] * 12) * t + s[6] * 6) * t + s[4] * 2;
        return first * OnFirst + second * OnSecond;
    }
}
