using StreamPricer.Math.Chains;
using StreamPricer.Math.Inversion;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Targets;

/// <summary>
/// One expiry as a fitter sees it: its targets going in, its smile coming out. It lives as long as the expiry has quotes.
/// </summary>
internal sealed class ExpiryFit(DateTimeOffset expiry)
{
    public DateTimeOffset Expiry { get; } = expiry;

    public QuoteTargets Targets { get; } = new();

    /// <summary>Actual/365 to the expiry when the quotes were loaded. A smile is in total deviation, so it holds as time passes.</summary>
    public double Years { get; private set; }

    /// <summary>The same span on the underlying's variance clock.</summary>
    public double ClockYears { get; private set; }

    public double Forward { get; private set; }

    public DateTimeOffset LoadTime { get; private set; }

    /// <summary>Whether the targets have changed since the last fit.</summary>
    public bool HasNewQuotes { get; set; }

    /// <summary>Null if the model could not be fitted, in which case <see cref="Flaw"/> says why.</summary>
    public SmileResult? Result { get; set; }

    /// <summary>The arbitrage in this smile, or between it and the one before, in words; null if there is none.</summary>
    public string? Flaw { get; set; }

    /// <summary>Whatever the fitter keeps for its warm start.</summary>
    public object? State { get; set; }

    public void Load(
        ReadOnlySpan<OptionQuote> quotes,
        ReadOnlySpan<VolBand> bands,
        double forward,
        DateTimeOffset now,
        VarianceClock clock,
        TimeSpan halfLife)
    {
        (Years, ClockYears, Forward, LoadTime, HasNewQuotes) =
            (DayCount.Years(now, Expiry), clock.Between(now, Expiry), forward, now, true);
        Targets.Load(quotes, bands, now, halfLife);
    }

    /// <summary>Words for <see cref="Flaw"/>, from what the scans found.</summary>
    public string? DescribeFlaw(double? butterfly, double? calendar) => (butterfly ?? calendar) is { } logMoneyness
        ? FormattableString.Invariant(
            $"{(butterfly is null ? "calendar" : "butterfly")} arbitrage near strike {Forward * double.Exp(logMoneyness):G5}")
        : null;
}
