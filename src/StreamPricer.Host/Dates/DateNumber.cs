using System.Globalization;

namespace StreamPricer.Host.Dates;

/// <summary>Dates and times written as one number. Its size tells which kind it is.</summary>
internal static class DateNumber
{
    private const decimal FirstSecond = 100_000_000;
    private const decimal LastSecond = 7_000_000_000;

    public static bool IsOne(string text) => Value(text) is not null;

    /// <summary>Reads 20190513, 20190513161500, a spreadsheet's day number, or seconds since 1970 down to nanoseconds.</summary>
    public static Moment? Read(string text)
    {
        decimal value = Value(text) ?? 0;
        string digits = decimal.IsInteger(value) ? value.ToString("0", CultureInfo.InvariantCulture) : "";
        if (digits.Length == 8)
            return DateOnly.TryParseExact(digits, "yyyyMMdd", out var date) && date.Year is > 1970 and < 2200 ? new Moment(date) : null;
        if (digits.Length is 12 or 14 && digits.StartsWith("20", StringComparison.Ordinal))
            return DateText.Read($"{digits[..8]}t{digits[8..].PadRight(6, '0')}", dayFirst: false);
        if (value is > 25_569 and < 80_000)
        {
            var local = new DateTime(1899, 12, 30).AddSeconds((double)decimal.Round(value * 86_400));
            return new Moment(DateOnly.FromDateTime(local), decimal.IsInteger(value) ? null : TimeOnly.FromDateTime(local));
        }

        // A spreadsheet saves 1579545024929 as 1.57955E+12, which is hours off.
        if (text.IndexOf('e', StringComparison.Ordinal) is >= 0 and < 10)
            return null;
        for (decimal perSecond = 1; perSecond <= 1_000_000_000; perSecond *= 1000)
        {
            if (value / perSecond is >= FirstSecond and < LastSecond and var seconds)
                return Moment.Of(DateTimeOffset.UnixEpoch.AddTicks((long)(seconds * TimeSpan.TicksPerSecond)));
        }

        return null;
    }

    private static decimal? Value(string text) =>
        decimal.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
            ? value
            : null;
}
