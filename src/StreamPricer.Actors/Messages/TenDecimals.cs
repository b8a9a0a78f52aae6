using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace StreamPricer.Actors.Messages;

/// <summary>Writes arrays of numbers to ten decimals: many times quicker than a double's shortest form, in half the bytes.</summary>
internal static class TenDecimals
{
    private const ulong Scale = 10_000_000_000, EightDigits = 100_000_000;

    /// <summary>The longest form of a double, and a comma.</summary>
    private const int MaxBytes = 25;

    /// <summary>What is not finite is null, and what is too large to have ten decimals is written in full.</summary>
    public static void WriteTenDecimals(this Utf8JsonWriter writer, string name, ReadOnlySpan<double> values)
    {
        byte[] text = ArrayPool<byte>.Shared.Rent(values.Length * MaxBytes + 2);
        int length = 0;
        text[length++] = (byte)'[';
        foreach (double value in values)
        {
            length += Write(value, text.AsSpan(length, MaxBytes));
            text[length++] = (byte)',';
        }

        length -= values.IsEmpty ? 0 : 1;
        text[length++] = (byte)']';
        writer.WritePropertyName(name);
        writer.WriteRawValue(text.AsSpan(0, length), skipInputValidation: true);
        ArrayPool<byte>.Shared.Return(text);
    }

    private static int Write(double value, Span<byte> text)
    {
        double scaled = double.Round(double.Abs(value) * Scale);
        if (!(scaled < long.MaxValue))
            return WriteInFull(value, text);
        if (scaled == 0)
        {
            text[0] = (byte)'0';
            return 1;
        }

        var (whole, fraction) = ulong.DivRem((ulong)double.ConvertToIntegerNative<long>(scaled), Scale);
        text[0] = (byte)'-';
        int start = value < 0 ? 1 : 0, digits = 1;
        if (whole < 10)
            text[start] = (byte)('0' + whole);
        else
            whole.TryFormat(text[start..], out digits, default, CultureInfo.InvariantCulture);

        var (two, eight) = ulong.DivRem(fraction, EightDigits);
        var decimals = text.Slice(start + digits, 11);
        (decimals[0], decimals[1], decimals[2]) = ((byte)'.', (byte)('0' + (uint)two / 10), (byte)('0' + (uint)two % 10));
        BinaryPrimitives.WriteUInt64LittleEndian(decimals[3..], Characters((uint)eight));
        return start + digits + decimals.Length;
    }

    /// <summary>Inlined, its buffers would be cleared for every number.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int WriteInFull(double value, Span<byte> text)
    {
        int length = "null"u8.Length;
        if (double.IsFinite(value))
            value.TryFormat(text, out length, default, CultureInfo.InvariantCulture);
        else
            "null"u8.CopyTo(text);
        return length;
    }

    /// <summary>
    /// Eight digits, the first in the lowest byte. They are split into fours, twos and ones, all the parts in one word at once:
    /// x / 100 is (x × 10486) >> 20 below 10,000, and x / 10 is (x × 103) >> 10 below 100.
    /// </summary>
    private static ulong Characters(uint number)
    {
        ulong fours = number / 10_000 | (ulong)(number % 10_000) << 32;
        ulong hundreds = (fours * 10486 >> 20) & 0x0000007F_0000007F, twos = hundreds | (fours - 100 * hundreds) << 16;
        ulong tens = (twos * 103 >> 10) & 0x000F_000F_000F_000F;
        return tens | (twos - 10 * tens) << 8 | 0x30303030_30303030;
    }
}
