using System.Globalization;
using System.Runtime.CompilerServices;

namespace StreamPricer.Actors.Tapes;

/// <summary>Finite numbers as UTF-8, with a decimal point and no grouping. Reading undoes writing exactly.</summary>
internal static class PlainNumber
{
    public const int MaxBytes = 32;

    // Up to this many digits, both the digits and the power of ten are exact doubles, so one division rounds correctly.
    private const int ExactDigits = 15;
    private const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

    public static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        long digits = 0;
        int at = 0, point = -1;
        for (; at < text.Length && at < ExactDigits; at++)
        {
            if ((uint)(text[at] - '0') < 10)
                digits = (digits * 10) + (text[at] - '0');
            else if (text[at] == '.' && point < 0)
                point = at;
            else
                break;
        }

        if (at < text.Length || at == (point < 0 ? 0 : 1))
            return TryParseInFull(text, out value);
        value = point < 0 ? digits : digits / PowersOfTen[at - 1 - point];
        return true;
    }

    /// <summary>Writes the fewest digits that read back as <paramref name="value"/>.</summary>
    /// <returns>The number of bytes written.</returns>
    public static int Write(double value, Span<byte> utf8)
    {
        // Strikes and prices lie on ticks, and whole numbers format several times faster than doubles.
        const long Scale = 10_000;
        long ticks = value is > 0 and < 1e10 ? (long)double.Round(value * Scale) : 0;
        int length;
        if (ticks == 0 || (double)ticks / Scale != value)
        {
            value.TryFormat(utf8, out length, default, CultureInfo.InvariantCulture);
            return length;
        }

        var (whole, fraction) = long.DivRem(ticks, Scale);
        whole.TryFormat(utf8, out length, default, CultureInfo.InvariantCulture);
        if (fraction > 0)
            utf8[length++] = (byte)'.';
        for (; fraction > 0; fraction = fraction * 10 % Scale)
            utf8[length++] = (byte)('0' + (fraction * 10 / Scale));
        return length;
    }

    /// <summary>Inlined, its buffers would be cleared for every number.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool TryParseInFull(ReadOnlySpan<byte> text, out double value) =>
        double.TryParse(text, Style, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
