using StreamPricer.Math.Calibration;

namespace StreamPricer.Math.Time;

/// <summary>The time in which an underlying's variance accrues evenly. Its years average to calendar years, events aside.</summary>
internal sealed class VarianceClock
{
    private readonly ClockKind kind;
    private readonly VarianceEvent[] events;

    private VarianceClock(ClockKind kind, VarianceEvent[] events) => (this.kind, this.events) = (kind, events);

    public static VarianceClock Create(ClockKind kind, IReadOnlyList<VarianceEvent> events)
    {
        if (kind is not (ClockKind.Calendar or ClockKind.Trading))
            throw new ArgumentOutOfRangeException(nameof(kind), $"The clock must be Calendar or Trading, but is {kind}.");
        foreach (var lump in events)
            Guard.NotNegative(lump.Days, $"The days of the event at {lump.Time.UtcDateTime:s}Z");
        return new VarianceClock(kind, [.. events]);
    }

    /// <summary>The variance time that passes, with the events in (from, to]. It rises strictly with <paramref name="to"/>.</summary>
    public double Between(DateTimeOffset from, DateTimeOffset to)
    {
        if (to < from)
            return -Between(to, from);
        double years = WithoutEvents(from, to);
        foreach (var lump in events)
            years += lump.Time > from && lump.Time <= to ? lump.Days / DayCount.DaysPerYear : 0;
        return years;
    }

    /// <summary>The variance time from one instant to a later one, but for the events.</summary>
    public double WithoutEvents(DateTimeOffset from, DateTimeOffset to) =>
        kind == ClockKind.Trading ? TradingTime.Years(from, to) : DayCount.Years(from, to);

    /// <summary>Variance time per calendar year just before <paramref name="time"/>, without events; always positive.</summary>
    public double RateAt(DateTimeOffset time) => kind == ClockKind.Trading ? TradingTime.RateBefore(time) : 1;
}
