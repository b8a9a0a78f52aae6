using StreamPricer.Math.Time;

namespace StreamPricer.Host.Valuation;

/// <summary>A time to expiry, from the surface's own time. Months are the calendar's, and a year is 365 days.</summary>
internal readonly record struct Tenor(int Months, TimeSpan Span)
{
    public const string Examples = "12h, 30d, 2w, 3m or 1y";

    private const int MostYears = 100;

    /// <summary>The tenor, which may be zero; null if the text is none.</summary>
    public static Tenor? Read(string text) => Measure.Read(text) is { Number: >= 0 } measure
        ? measure.Unit switch
        {
            "h" or "hour" or "hours" => Days(measure.Number / 24),
            "d" or "day" or "days" => Days(measure.Number),
            "w" or "wk" or "week" or "weeks" => Days(7 * measure.Number),
            "y" or "yr" or "year" or "years" => Days((int)DayCount.DaysPerYear * measure.Number),
            "m" or "mo" or "month" or "months" when decimal.IsInteger(measure.Number) && measure.Number <= 12 * MostYears =>
                new Tenor((int)measure.Number, TimeSpan.Zero),
            _ => null,
        }
        : null;

    /// <summary>The same, where a number alone can only count days.</summary>
    public static Tenor? ReadDays(string text) => Read(text) ?? Read(text + "d");

    public DateTimeOffset After(DateTimeOffset time) => time.AddMonths(Months) + Span;

    private static Tenor? Days(decimal days) =>
        days <= MostYears * (int)DayCount.DaysPerYear ? new Tenor(0, new TimeSpan((long)decimal.Round(days * TimeSpan.TicksPerDay))) : null;
}
