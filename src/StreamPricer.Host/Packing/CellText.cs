using System.Globalization;

namespace StreamPricer.Host.Packing;

/// <summary>Spells the typed cells of a workbook or a Parquet file as those of a CSV, so that one reader serves them all.</summary>
internal static class CellText
{
    public static string Of(object? value) => value switch
    {
        null or double.NaN or float.NaN => "",
        string text => Quoted(text),
        ReadOnlyMemory<char> text => Quoted(text.ToString()),

        // A spreadsheet keeps a time of day as a time on its day zero.
        DateTime { Year: < 1901 } time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTime { TimeOfDay.Ticks: 0 } day => Of(DateOnly.FromDateTime(day)),
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateOnly date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        bool flag => flag ? "1" : "0",
        _ => "",
    };

    /// <summary>A cell stays on its line, so that a line's number is its row's.</summary>
    private static string Quoted(string text)
    {
        PackLimits.Require(text.Length, PackLimits.CellLength, "characters in a cell");
        text = text.ReplaceLineEndings(" ");
        return text.AsSpan().ContainsAny(',', '"') ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
