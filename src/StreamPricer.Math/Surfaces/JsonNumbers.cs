using System.Globalization;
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

    private const int FractionBits = 52, ExponentBias = 1023, MaxBytes = 32;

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
        if (double.Abs(value) is not (>= Least and < Greatest) || writer.Options.Indented)
        {
            writer.WriteNumberValue(value);
            return;
        }

        Span<byte> text = stackalloc byte[MaxBytes];
        var (digits, decimals) = Shortest(double.Abs(value));
        writer.WriteRawValue(Spell(value < 0, digits, decimals, text), skipInputValidation: true);
    }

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

    private static Span<byte> Spell(bool isNegative, ulong digits, int decimals, Span<byte> text)
    {
        // The digits follow a run of zeros, and those before the point move down to make room for it.
        const int zeros = 8;
        text[..zeros].Fill((byte)'0');
        digits.TryFormat(text[zeros..], out int count, default, CultureInfo.InvariantCulture);
        int end = zeros + count, point = end - decimals, start = int.Min(zeros, point - 1);
        if (decimals > 0)
        {
            for (int i = start--; i < point; i++)
                text[i - 1] = text[i];
            text[point - 1] = (byte)'.';
        }

        if (isNegative)
            text[--start] = (byte)'-';
        return text[start..end];
    }
}
