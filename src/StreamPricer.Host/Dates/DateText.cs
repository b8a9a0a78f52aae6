using System.Globalization;
using System.Text.RegularExpressions;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Dates;

/// <summary>Dates and times as vendors, spreadsheets and browsers spell them.</summary>
internal static partial class DateText
{
    private const int LongestDate = 120;

    /// <summary>Reads a cell. Null if it is not a date or a time, or has a word that is not understood, which could be its zone.</summary>
    /// <param name="text">The cell.</param>
    /// <param name="dayFirst">How to read <c>01/02/2024</c>. With points between its parts, a date always starts with the day.</param>
    public static Moment? Read(string text, bool dayFirst)
    {
        text = TypedText.Plain(text).ToLowerInvariant();
        return text.Length is 0 or > LongestDate ? null
            : DateNumber.IsOne(text) ? DateNumber.Read(text)
            : Read(text, dayFirst, prose: false);
    }

    /// <summary>Reads a date and a time out of a title, whatever words surround them. Null unless it can mean only one date.</summary>
    public static Moment? Find(string title)
    {
        title = TypedText.Plain(title).ToLowerInvariant();
        if (title.Length > LongestDate)
            return null;

        // Listopada is November in Polish, and October in Croatian, which puts a point after the day.
        title = title.Replace(". listopada", ". october", StringComparison.Ordinal);
        var (dayFirst, monthFirst) = (Read(title, dayFirst: true, prose: true), Read(title, dayFirst: false, prose: true));
        return dayFirst is null || monthFirst is null || dayFirst == monthFirst ? dayFirst ?? monthFirst : null;
    }

    private static Moment? Read(string text, bool dayFirst, bool prose)
    {
        text = CompactIso().Replace(text, "$1-$2-$3 $4:$5:$6");
        TimeSpan? offset = null;
        if (Cut(OffsetPattern(), ref text) is { } shift)
        {
            offset = new TimeSpan(Number(shift, "hours"), Number(shift, "minutes"), 0) * (shift.Groups["sign"].Value == "-" ? -1 : 1);
            if (offset.Value.Duration() > TimeSpan.FromHours(14))
                return null;
        }

        var clock = Cut(ClockPattern(), ref text) ?? Cut(PointedClockPattern(), ref text);
        var half = clock is null ? null : Cut(HalfDayPattern(), ref text);
        var time = clock is null ? null : TimeOf(clock, half);
        if (clock is not null && time is null)
            return null;

        string? zone = null;
        int? month = null;
        foreach (string word in WordPattern().Matches(text).Select(match => match.Value))
        {
            if (DateWords.Month(word, prose) is { } named)
                month = named;
            else if (DateWords.Zone(word) is var (namedOffset, namedZone))
                (offset, zone) = offset is null ? (namedOffset, namedZone) : (offset, null);
            else if (!prose && !DateWords.IsFiller(word))
                return null;
        }

        string[] numbers = [.. DigitsPattern().Matches(text).Select(match => match.Value)];
        if (numbers.Length == 0 && month is null)
            return time is null ? null : new Moment(null, time, offset, zone);

        // Scattered numbers may belong to a month's name and a zone in a language that is not known.
        if (prose && month is null && !NumericDatePattern().IsMatch(text))
            return null;

        // In a title without its year, a second day or an hour would pass for one.
        if (prose && month is not null && !numbers.Any(number => number.Length == 4))
            return null;

        bool startsWithDay = dayFirst || DayFirstPattern().IsMatch(text);
        return DateOf(numbers, month, startsWithDay) is { } date ? new Moment(date, time, offset, zone) : null;
    }

    private static TimeOnly? TimeOf(Match clock, Match? half)
    {
        var (hour, minute, second) = (Number(clock, "hour"), Number(clock, "minute"), Number(clock, "second"));
        if (half is not null && hour <= 12)
            hour = (hour % 12) + (half.Groups["pm"].Success ? 12 : 0);
        long ticks = long.Parse(clock.Groups["fraction"].Value.PadRight(7, '0')[..7], CultureInfo.InvariantCulture);
        return hour < 24 && minute < 60 && second < 60 ? new TimeOnly(hour, minute, second).Add(TimeSpan.FromTicks(ticks)) : null;
    }

    private static DateOnly? DateOf(string[] numbers, int? namedMonth, bool dayFirst)
    {
        if (numbers is [{ Length: 8 } compact] && namedMonth is null)
            numbers = [compact[..4], compact[4..6], compact[6..]];
        if (numbers.Length != (namedMonth is null ? 3 : 2) || numbers.Any(number => number.Length is 3 or > 4))
            return null;

        int[] parts = [.. numbers.Select(number => int.Parse(number, CultureInfo.InvariantCulture))];
        bool yearFirst = numbers[0].Length == 4;
        var (year, month, day) = namedMonth is { } named ? (parts[yearFirst ? 0 : 1], named, parts[yearFirst ? 1 : 0])
            : yearFirst ? (parts[0], parts[1], parts[2])
            : (parts[2], parts[dayFirst ? 1 : 0], parts[dayFirst ? 0 : 1]);

        // Listed options date from 1973. Thai browsers count from 543 BC.
        bool hasCentury = numbers[yearFirst ? 0 : ^1].Length == 4;
        year += hasCentury ? year is > 2500 and < 2700 ? -543 : 0 : year < 73 ? 2000 : 1900;
        return ValidDate(year, month, day);
    }

    public static DateOnly? ValidDate(int year, int month, int day) =>
        IsoInstant.IsPlausible(year) && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day)
            : null;

    private static Match? Cut(Regex pattern, ref string text)
    {
        var match = pattern.Match(text);
        if (!match.Success)
            return null;
        text = $"{text[..match.Index]} {text[(match.Index + match.Length)..]}";
        return match;
    }

    private static int Number(Match match, string group) =>
        match.Groups[group].Success ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(@"^(\d{4})(\d\d)(\d\d)[t _-](\d\d):?(\d\d):?(\d\d)")]
    private static partial Regex CompactIso();

    // An offset follows a word such as GMT, or ends the text after a time.
    [GeneratedRegex(
        @"(?:gmt|utc|гринуич|غرينتش) ?(?<sign>[+-])(?<hours>\d\d?)(?:[:.]?(?<minutes>[0-5]\d))?(?!\d)"
        + @"|(?<=:\d\d(?:[.,]\d+)? ?(?:[ap]m )?)(?<sign>[+-])(?<hours>\d\d)(?::?(?<minutes>[0-5]\d))?$")]
    private static partial Regex OffsetPattern();

    [GeneratedRegex(@"(?<!\d)(?<hour>\d\d?)(?::| ?h ?|[時时시] ?)(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?(?!\d)")]
    private static partial Regex ClockPattern();

    // Danish, Finnish and Indonesian write 16.15, after the year.
    [GeneratedRegex(@"(?<=\d{4}\D*\s)(?<hour>\d\d?)\.(?<minute>\d\d)(?:\.(?<second>\d\d))?(?![\d.])")]
    private static partial Regex PointedClockPattern();

    [GeneratedRegex(
        @"(?<!\p{L})(?:(?<pm>p\.? ?m|m\.d|μ\.μ|ptg|م)|a\.? ?m|p\.d|π\.μ|pg|ص)(?![\p{L}\p{M}])|(?<pm>下午|晚上|傍晚|中午|午後|오후)|上午|凌晨|清晨|早上|午前|오전")]
    private static partial Regex HalfDayPattern();

    [GeneratedRegex(@"[\p{L}\p{M}]+")]
    private static partial Regex WordPattern();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex DigitsPattern();

    [GeneratedRegex(@"\d\. ?\d\d?\. ?\d|tháng")]
    private static partial Regex DayFirstPattern();

    [GeneratedRegex(@"\d[-/.年년] ?\d\d?[-/.月월] ?\d|tháng")]
    private static partial Regex NumericDatePattern();
}
