using System.Globalization;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Tables;

/// <summary>Numbers as people write them: <c>1,234.5</c>, <c>1 234,5</c>, <c>$12</c>, <c>(3)</c>, <c>25%</c>.</summary>
internal static class NumberText
{
    private const int LongestNumber = 400;
    private const NumberStyles Style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>Whether a plain number is also a whole one with a point between its thousands, as <c>2.800</c> is.</summary>
    public static bool LooksGrouped(ReadOnlySpan<byte> text) =>
        text.Length is >= 5 and <= 8 && text[^4] == '.' && text.TrimStart("+-"u8) is { Length: >= 5 and <= 7 } digits && digits[0] != '0';

    /// <summary>The finite number that the text is under the given decimal mark, or null.</summary>
    public static double? Read(string text, char decimalMark)
    {
        if (text.Length > LongestNumber)
            return null;

        var body = TypedText.Plain(text).AsSpan().Trim("$€£¥₹ ");
        bool percent = body.EndsWith('%');
        body = percent ? body[..^1].TrimEnd() : body;
        bool negative = body is ['-', ..] or [.., '-'] or ['(', .., ')'];
        body = body switch { ['(', .. var inner, ')'] => inner, ['-' or '+', .. var rest] => rest, [.. var rest, '-'] => rest, _ => body };
        body = body.Trim("$€£¥₹ ");

        int wholeLength = body.IndexOfAny(decimalMark, 'e', 'E') is >= 0 and var end ? end : body.Length;
        string tail = body[wholeLength..].ToString();
        if (Ungroup(body[..wholeLength].ToString()) is not { } whole || tail.Contains(decimalMark == '.' ? ',' : '.'))
            return null;

        // Moving the exponent, unlike dividing by 100, rounds once.
        string plain = whole + tail.Replace(',', '.') + (percent ? "e-2" : "");
        return double.TryParse(plain, Style, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? (negative ? -value : value)
            : null;
    }

    /// <summary>Digits without the separators of their thousands, or of the lakhs and crores in <c>12,34,567</c>.</summary>
    private static string? Ungroup(string whole)
    {
        int first = whole.AsSpan().IndexOfAnyExceptInRange('0', '9');
        if (first < 0)
            return whole;

        string[] groups = whole.Split(whole[first]);
        bool regular = whole[first] is ',' or '.' or ' ' or '\'' && first is >= 1 and <= 3 && whole[0] != '0' && groups[^1].Length == 3
            && groups[1..^1].All(group => group.Length == 3 || (group.Length == 2 && whole[first] == ','));
        return regular ? string.Concat(groups) : null;
    }
}
