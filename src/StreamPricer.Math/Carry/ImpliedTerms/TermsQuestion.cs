using StreamPricer.Math.Calibration;
using StreamPricer.Math.Carry.Lumps;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>What is known of an underlying's terms at a moment, and so what is left to imply.</summary>
/// <param name="Now">The moment.</param>
/// <param name="Settings">The underlying's.</param>
/// <param name="Configured">The terms that they give.</param>
/// <param name="IsCompany">False for an index, a future or a coin, which pay no cash in lumps and report no earnings.</param>
internal sealed record TermsQuestion(DateTimeOffset Now, CalibrationSettings Settings, MarketTerms Configured, bool IsCompany)
{
    /// <summary>The dividends that were found before, some of which may since have been paid.</summary>
    public IReadOnlyList<SurfaceDividend> Expected { get; init; } = [];

    public bool SeeksDividends => Settings.ImplyDividends && IsCompany;

    /// <summary>Expiries on separate futures share no variance, so their differences say nothing.</summary>
    public bool SeeksEventSizes => !Configured.SeparateFutures && (Settings.ImplyEvents || Configured.Events.Count > 0);

    public bool SeeksEvents => SeeksEventSizes && Settings.ImplyEvents;

    public double YearsTo(DateTimeOffset time) => DayCount.Years(Now, time);
}

/// <summary>Turns a lump's years back into instants: the ends of its gap exactly, and others to the minute.</summary>
internal readonly struct GapDates(DateTimeOffset now, DateTimeOffset[] expiries)
{
    public DateTimeOffset At(double years, in Lump lump)
    {
        var (start, end) = (lump.Gap == 0 ? now : expiries[lump.Gap - 1], expiries[lump.Gap]);
        if (years <= DayCount.Years(now, start) || years >= DayCount.Years(now, end))
            return years <= DayCount.Years(now, start) ? start : end;

        long ticks = now.AddDays(years * DayCount.DaysPerYear).UtcTicks;
        return new(long.Clamp(ticks - ticks % TimeSpan.TicksPerMinute, start.UtcTicks + 1, end.UtcTicks), TimeSpan.Zero);
    }
}

/// <summary>An estimate is published with the digits that mean something.</summary>
internal static class Rounded
{
    public static double Size(double value) => To(value, 5);

    public static double Error(double value) => To(value, 2);

    private static double To(double value, int digits) =>
        digits - 1 - double.Floor(double.Log10(value)) is >= 0 and <= 15 and var decimals ? double.Round(value, (int)decimals) : value;
}
