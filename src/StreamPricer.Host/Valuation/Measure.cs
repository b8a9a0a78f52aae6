using System.Globalization;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Valuation;

/// <summary>A number and the unit after it, as in <c>30d</c>, <c>97,5 %</c> or <c>-25 delta</c>.</summary>
/// <param name="Number">The number.</param>
/// <param name="Unit">The rest, in lower case and without spaces.</param>
internal readonly record struct Measure(decimal Number, string Unit)
{
    /// <summary>Keeps a range's sums well within what a decimal holds.</summary>
    private const int LongestNumber = 20;

    public double Value => (double)Number;

    /// <summary>The number as a share: <c>5%</c> is 0.05.</summary>
    public double Hundredths => (double)(Number / 100);

    public static Measure? Read(string text)
    {
        text = TypedText.Plain(text);
        int length = text.TakeWhile(c => char.IsAsciiDigit(c) || c is '+' or '-' or '.' or ',').Count();
        const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        string digits = text[..length].Replace(',', '.');
        return length <= LongestNumber && decimal.TryParse(digits, Style, CultureInfo.InvariantCulture, out var number)
            ? new(number, text[length..].Replace(" ", "").ToLowerInvariant())
            : null;
    }
}
