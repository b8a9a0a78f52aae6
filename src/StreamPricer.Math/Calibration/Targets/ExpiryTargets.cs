using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration.Targets;

/// <summary>One expiry as a fitter is given it.</summary>
/// <param name="Expiry">The settlement instant.</param>
/// <param name="Time">When the quotes were weighed. A smile is in total deviation, so it holds as time passes.</param>
/// <param name="ClockYears">From then to the expiry, on the underlying's variance clock.</param>
/// <param name="Forward">The forward, from which log-moneyness is measured.</param>
/// <param name="Quotes">The same object for as long as the expiry is quoted, so that a fitter can tell whose warm start it has.</param>
/// <param name="Revision">Rises whenever the expiry is to be fitted again.</param>
internal readonly record struct ExpiryTargets(
    DateTimeOffset Expiry, DateTimeOffset Time, double ClockYears, double Forward, QuoteTargets Quotes, long Revision)
{
    /// <summary>What earlier smiles say of what the quotes leave open.</summary>
    public ReadOnlyMemory<Recollection> Recollections { get; init; }

    /// <summary>Rises whenever the quotes are so unlike those of earlier fits that their result is no place to start from.</summary>
    public long Starts { get; init; }

    /// <summary>How far from the best fit a solver may stop, as a share of what it usually may.</summary>
    public double Slackness { get; init; } = 1;

    /// <summary>Actual/365.</summary>
    public double Years => DayCount.Years(Time, Expiry);

    /// <summary>Words for <see cref="SmileFit.Flaw"/>, from what the scans found.</summary>
    public string? DescribeFlaw(double? butterfly, double? calendar) => (butterfly ?? calendar) is { } logMoneyness
        ? FormattableString.Invariant(
            $"{(butterfly is null ? "calendar" : "butterfly")} arbitrage near strike {Forward * double.Exp(logMoneyness):G5}")
        : null;
}
