using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace StreamPricer.Math.Surfaces;

/// <summary>
/// Writes a double in the fewest digits that read back as it. The runtime does the same, but a surface has thousands of them,
/// and for everyday magnitudes one exact 128-bit product is several times quicker.
/// </summary>
internal static class JsonNumbers
{
    /// <summary>Between these the runtime uses no exponent either.</summary>
    private const double Least = 1e-4, Greatest = 1e15;

    private const int FractionBits = 52, ExponentBias = 1023, MaxBytes = 32, MostInOnePiece = 64;
    private const ulong EightDigits = 100_000_000, Zeros = 0x3030_3030_3030_3030;

    private static readonly ulong[] PowersOfFive =
        [.. Enumerable.Range(0, 23).Select(power => Enumerable.Repeat(5UL, power).Aggregate(1UL, (product, five) => product * five))];

    public static void WriteShortest(this Utf8JsonWriter writer, ReadOnlySpan<byte> name, double value)
    {
        writer.WritePropertyName(name);
        writer.WriteShortest(value);
    }

    public static void WriteShortest(this Utf8JsonWriter writer, double value)
    {
        // A raw value would not be indented.
        if (!double.IsFinite(value) || writer.Options.Indented)
        {
            writer.WriteNumberValue(value);
            return;
        }

        Span<byte> text = stackalloc byte[MaxBytes];
        writer.WriteRawValue(text[Prepend(value, text)..], skipInputValidation: true);
    }

    /// <summary>Writes an array, in one piece where it can.</summary>
    public static void WriteShortest(this Utf8JsonWriter writer, ReadOnlySpan<double> values)
    {
        if (values.Length is 0 or > MostInOnePiece || writer.Options.Indented || !TensorPrimitives.IsFiniteAll(values))
        {
            writer.WriteStartArray();
            foreach (double value in values)
                writer.WriteShortest(value);
            writer.WriteEndArray();
            return;
        }

        Span<byte> text = stackalloc byte[(values.Length + 1) * MaxBytes];
        int start = text.Length;
        for (int i = values.Length - 1; i >= 0; i--)
        {
            text[--start] = (byte)(i == values.Length - 1 ? ']' : ',');
            start = Prepend(values[i], text[..start]);
        }

        text[--start] = (byte)'[';
        writer.WriteRawValue(text[start..], skipInputValidation: true);
    }

    /// <summary>Writes a finite value at the end of the text, and says where it starts.</summary>
    private static int Prepend(double value, Span<byte> text)
    {
        if (double.Abs(value) is not (>= Least and < Greatest))
            return PrependByRuntime(value, text);

        var (digits, decimals) = Shortest(double.Abs(value));
        var (upper, low) = ulong.DivRem(digits, EightDigits);
        var (top, middle) = ulong.DivRem(upper, EightDigits);
        (top, middle, low) = (Digits(top), Digits(middle), Digits(low));
        BinaryPrimitives.WriteUInt64LittleEndian(text[^24..], top + Zeros);
        BinaryPrimitives.WriteUInt64LittleEndian(text[^16..], middle + Zeros);
        BinaryPrimitives.WriteUInt64LittleEndian(text[^8..], low + Zeros);
        int count = digits >= EightDigits * EightDigits ? 16 + Used(top) : digits >= EightDigits ? 8 + Used(middle) : Used(low);
        int start = text.Length - int.Max(count, decimals + 1), point = text.Length - decimals - 1;
        if (decimals > 0)
        {
            for (int at = start; at <= point; at++)
                text[at - 1] = text[at];
            (text[point], start) = ((byte)'.', start - 1);
        }

        if (value < 0)
            text[--start] = (byte)'-';
        return start;
    }

    /// <summary>Inlined, its buffers would be cleared for every number.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int PrependByRuntime(double value, Span<byte> text)
    {
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        text[..length].CopyTo(text[^length..]);
        return text.Length - length;
    }

    /// <summary>Eight digits, a byte each and the first lowest. Each product stands for the divisions of all the parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Digits(ulong number)
    {
        var (high, low) = uint.DivRem((uint)number, 10_000);
        ulong fours = high | (ulong)low << 32, hundreds = (fours * 10_486 >> 20) & 0x0000_007F_0000_007F;
        ulong twos = hundreds | (fours - 100 * hundreds) << 16, tens = (twos * 103 >> 10) & 0x000F_000F_000F_000F;
        return tens | (twos - 10 * tens) << 8;
    }

    /// <summary>How many of eight <see cref="Digits"/> follow the leading zeros.</summary>
    private static int Used(ulong digits) => 8 - BitOperations.TrailingZeroCount(digits) / 8;

    /// <summary>The shortest digits × 10^-decimals that is nearer to the value than to any other double.</summary>
    private static (ulong Digits, int Decimals) Shortest(double value)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value), fraction = bits & ((1UL << FractionBits) - 1);
        int exponent = (int)(bits >> FractionBits) - ExponentBias;

        // At 17 or 18 digits, the value and the halfway points to its neighbours. 1233/4096 is log10(2).
        int decimals = 16 - ((exponent * 1233) >> 12), shift = FractionBits + 2 - exponent - decimals;
        ulong quarterGap = PowersOfFive[decimals];
        UInt128 scaled = System.Math.BigMul((fraction | 1UL << FractionBits) << 2, quarterGap);
        ulong above = (ulong)((scaled + 2 * quarterGap) >> shift), doubled = (ulong)(scaled >> (shift - 1));
        ulong below = (ulong)((scaled - (fraction == 0 ? 1UL : 2) * quarterGap) >> shift);

        for (; above / 10_000 > below / 10_000 && decimals >= 4; decimals -= 4)
            (above, below, doubled) = (above / 10_000, below / 10_000, doubled / 10_000);
        for (; above / 10 > below / 10 && decimals > 0; decimals--)
            (above, below, doubled) = (above / 10, below / 10, doubled / 10);
        return (ulong.Clamp((doubled + 1) / 2, below + 1, above), decimals);
    }
}
