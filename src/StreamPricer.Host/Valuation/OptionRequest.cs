using StreamPricer.Host.Contracts;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Valuation;

/// <summary>What a row holds. Only a list of positions may hold more than options.</summary>
internal enum Instrument
{
    Option,
    Spot,
    Future,
}

/// <summary>An expiry as a row gives it: an instant, a date alone or a tenor.</summary>
internal readonly record struct Maturity(DateTimeOffset? Instant = null, DateOnly? Date = null, Tenor? Tenor = null);

/// <summary>What one row asks for, as far as it could be read. Null is what it leaves unsaid.</summary>
internal record struct OptionRequest
{
    /// <summary>As the row names it.</summary>
    public string? Underlying { get; set; }

    /// <summary>The terms of its root, if it gives one that the conventions know.</summary>
    public Listing? Root { get; set; }

    /// <summary>The time whose surface it wants.</summary>
    public DateTimeOffset? Time { get; set; }

    public Instrument Instrument { get; set; }

    public Maturity? Expiry { get; set; }

    public StrikeChoice Strike { get; set; }

    public OptionType Type { get; set; }

    public ExerciseStyle? Exercise { get; set; }

    public PremiumUnit? Premium { get; set; }

    /// <summary>The start of the step whose local vol it wants.</summary>
    public Maturity? From { get; set; }
}
