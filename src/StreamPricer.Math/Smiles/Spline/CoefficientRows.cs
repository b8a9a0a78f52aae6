using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Smiles.Spline;

/// <summary>
/// Dense algebra on matrices whose rows have one entry for each of the spline's 24 coefficients. A row fits in six
/// registers, and nothing is allocated: a general matrix library spends longer on each call than this does on the sum.
/// </summary>
internal static class CoefficientRows
{
    public const int BlockLength = Size * Size;

    /// <summary>target += factor × Σ weights[r × stride] × rows[r], over the first <paramref name="count"/> rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate(
        Span<double> target, ReadOnlySpan<double> weights, int stride, ReadOnlySpan<double> rows, int count, double factor = 1)
    {
        if (count == 0)
            return;

        // The slices check every bound once, for the loop's unchecked loads.
        ref double weight = ref MemoryMarshal.GetReference(weights[..((count - 1) * stride + 1)]);
        ref double row = ref MemoryMarshal.GetReference(rows[..(count * Size)]);
        Vector256<double> a = default, b = default, c = default, d = default, e = default, f = default;
        for (nuint at = 0, w = 0, end = (nuint)(count * Size); at < end; at += Size, w += (nuint)stride)
        {
            var share = Vector256.Create(Unsafe.Add(ref weight, w));
            a = Vector256.MultiplyAddEstimate(share, Vector256.LoadUnsafe(ref row, at), a);
            b = Vector256.MultiplyAddEstimate(share, Vector256.LoadUnsafe(ref row, at + 4), b);
            c = Vector256.MultiplyAddEstimate(share, Vector256.LoadUnsafe(ref row, at + 8), c);
            d = Vector256.MultiplyAddEstimate(share, Vector256.LoadUnsafe(ref row, at + 12), d);
            e = Vector256.MultiplyAddEstimate(share, Vector256.LoadUnsafe(ref row, at + 16), e);
            f = Vector256.MultiplyAddEstimate(share, Vector256.LoadUnsafe(ref row, at + 20), f);
        }

        var sums = MemoryMarshal.Cast<double, Vector256<double>>(target[..Size]);
        sums[0] += a * factor;
        sums[1] += b * factor;
        sums[2] += c * factor;
        sums[3] += d * factor;
        sums[4] += e * factor;
        sums[5] += f * factor;
    }

    /// <summary>target += factor × source, for a row or a block.</summary>
    public static void Add(Span<double> target, ReadOnlySpan<double> source, double factor = 1)
    {
        var sums = MemoryMarshal.Cast<double, Vector256<double>>(target);
        var terms = MemoryMarshal.Cast<double, Vector256<double>>(source)[..sums.Length];
        for (int i = 0; i < sums.Length; i++)
            sums[i] += terms[i] * factor;
    }

    /// <summary>block += factor × leftᵀ right, for two stacks of <paramref name="count"/> rows.</summary>
    public static void AddProduct(Span<double> block, ReadOnlySpan<double> left, ReadOnlySpan<double> right, int count, double factor = 1)
    {
        for (int i = 0; count > 0 && i < Size; i += 2)
            AccumulateTwo(block[(i * Size)..], left[i..], right, count, factor);
    }

    /// <summary>Replaces a symmetric block by the upper triangular U with UᵀU equal to it.</summary>
    /// <returns>False if the block is not positive definite.</returns>
    public static bool Factor(Span<double> block)
    {
        for (int i = 0; i < Size; i++)
        {
            var row = block.Slice(i * Size, Size);
            Accumulate(row, block[i..], Size, block, i, -1);
            if (!(row[i] > 0 && double.IsFinite(row[i])))
                return false;
            Multiply(row, 1 / double.Sqrt(row[i]));
            row[..i].Clear();
        }

        return true;
    }

    /// <summary>Replaces a block of right-hand sides X by U⁻ᵀX.</summary>
    public static void SolveTransposed(ReadOnlySpan<double> factor, Span<double> block)
    {
        for (int i = 0; i < Size; i++)
        {
            var row = block.Slice(i * Size, Size);
            Accumulate(row, factor[i..], Size, block, i, -1);
            Multiply(row, 1 / factor[i * Size + i]);
        }
    }

    /// <summary>Replaces x by U⁻ᵀx.</summary>
    public static void SolveForward(ReadOnlySpan<double> factor, Span<double> x)
    {
        for (int i = 0; i < Size; i++)
        {
            double solved = x[i] / factor[i * Size + i];
            Accumulate(x, [solved], 1, factor[(i * Size)..], 1, -1);
            x[i] = solved;
        }
    }

    /// <summary>Replaces x by U⁻¹x.</summary>
    public static void SolveBackward(ReadOnlySpan<double> factor, Span<double> x)
    {
        for (int i = Size - 1; i >= 0; i--)
        {
            var row = factor.Slice(i * Size, Size);
            double rest = x[i];
            for (int j = Size - 1; j > i; j--)
                rest -= row[j] * x[j];
            x[i] = rest / row[i];
        }
    }

    /// <summary>
    /// <see cref="Accumulate"/> for two neighbouring rows of a block, whose weights are neighbouring columns of a stack. Twelve sums
    /// keep the multipliers busy where six leave them waiting.
    /// </summary>
    private static void AccumulateTwo(
        Span<double> target, ReadOnlySpan<double> weights, ReadOnlySpan<double> rows, int count, double factor)
    {
        ref double weight = ref MemoryMarshal.GetReference(weights[..((count - 1) * Size + 2)]);
        ref double row = ref MemoryMarshal.GetReference(rows[..(count * Size)]);
        Vector256<double> a = default, b = default, c = default, d = default, e = default, f = default;
        Vector256<double> g = default, h = default, i = default, j = default, k = default, l = default;
        for (nuint at = 0, end = (nuint)(count * Size); at < end; at += Size)
        {
            var first = Vector256.Create(Unsafe.Add(ref weight, at));
            var second = Vector256.Create(Unsafe.Add(ref weight, at + 1));
            AddToBoth(Vector256.LoadUnsafe(ref row, at), first, second, ref a, ref g);
            AddToBoth(Vector256.LoadUnsafe(ref row, at + 4), first, second, ref b, ref h);
            AddToBoth(Vector256.LoadUnsafe(ref row, at + 8), first, second, ref c, ref i);
            AddToBoth(Vector256.LoadUnsafe(ref row, at + 12), first, second, ref d, ref j);
            AddToBoth(Vector256.LoadUnsafe(ref row, at + 16), first, second, ref e, ref k);
            AddToBoth(Vector256.LoadUnsafe(ref row, at + 20), first, second, ref f, ref l);
        }

        var sums = MemoryMarshal.Cast<double, Vector256<double>>(target[..(2 * Size)]);
        (sums[0], sums[1], sums[2]) = (sums[0] + a * factor, sums[1] + b * factor, sums[2] + c * factor);
        (sums[3], sums[4], sums[5]) = (sums[3] + d * factor, sums[4] + e * factor, sums[5] + f * factor);
        (sums[6], sums[7], sums[8]) = (sums[6] + g * factor, sums[7] + h * factor, sums[8] + i * factor);
        (sums[9], sums[10], sums[11]) = (sums[9] + j * factor, sums[10] + k * factor, sums[11] + l * factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddToBoth(
        Vector256<double> term, Vector256<double> first, Vector256<double> second, ref Vector256<double> one, ref Vector256<double> other)
    {
        one = Vector256.MultiplyAddEstimate(first, term, one);
        other = Vector256.MultiplyAddEstimate(second, term, other);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply(Span<double> row, double factor)
    {
        foreach (ref var lanes in MemoryMarshal.Cast<double, Vector256<double>>(row))
            lanes *= factor;
    }
}
