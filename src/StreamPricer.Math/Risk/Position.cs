using StreamPricer.Math.Options;

namespace StreamPricer.Math.Risk;

/// <summary>A holding on one underlying: options, the underlying itself, or a future on it.</summary>
public readonly record struct Position
{
    private Position(double units, OptionContract? option, DateTimeOffset? expiry) =>
        (Units, Option, Expiry) = (Guard.Finite(units), option, expiry);

    /// <summary>How many units of the underlying it is on: the quantity times the multiplier, negative if short.</summary>
    public double Units { get; }

    /// <summary>The option, if it is one.</summary>
    public OptionContract? Option { get; }

    /// <summary>When it settles; null for the underlying itself.</summary>
    public DateTimeOffset? Expiry { get; }

    /// <summary>Options on so many units.</summary>
    public static Position Of(OptionContract option, double units) => new(units, option, option.Expiry);

    /// <summary>So many units of the underlying itself.</summary>
    public static Position Spot(double units) => new(units, null, null);

    /// <summary>A future on so many units. It is margined, so it is worth nothing now.</summary>
    public static Position Future(DateTimeOffset expiry, double units) => new(units, null, expiry);
}
