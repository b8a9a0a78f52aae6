namespace StreamPricer.Math.Surfaces;

/// <summary>How far an <see cref="OptionValue"/> can be trusted.</summary>
public enum ValueStatus
{
    /// <summary>Within the quoted strikes and expiries of a sound, fresh surface.</summary>
    Ok,

    /// <summary>Quotes do not back it: it is beyond their strikes or expiries.</summary>
    Extrapolated,

    /// <summary>The surface is stale.</summary>
    Stale,

    /// <summary>There are no numbers; the reason says why.</summary>
    Unavailable,

    /// <summary>The surface, or a slice that it rests on, failed a check.</summary>
    Degraded,
}

/// <summary>Ranks statuses. Their numbers are compiled into programs, so those do not.</summary>
internal static class ValueStatuses
{
    private static readonly ValueStatus[] ByFallingTrust =
        [ValueStatus.Ok, ValueStatus.Extrapolated, ValueStatus.Degraded, ValueStatus.Stale, ValueStatus.Unavailable];

    /// <summary><see cref="ValueStatus.Ok"/> if there are none.</summary>
    public static ValueStatus LeastTrusted(this IEnumerable<ValueStatus> statuses) =>
        statuses.DefaultIfEmpty().MaxBy(status => Array.IndexOf(ByFallingTrust, status));
}

/// <summary>An option valued on a surface, as of the surface's time. A number that does not apply is NaN.</summary>
public readonly record struct OptionValue
{
    /// <summary>Actual/365 to the expiry.</summary>
    public double Years { get; init; }

    /// <summary>The expiry's forward.</summary>
    public double Forward { get; init; }

    /// <summary>The expiry's discount factor; 1 for a premium in units of the underlying.</summary>
    public double Discount { get; init; }

    /// <summary>The European Black vol on <see cref="Years"/>.</summary>
    public double Iv { get; init; }

    /// <summary>The price, in the option's own exercise style and premium unit.</summary>
    public double Price { get; init; }

    /// <summary>The cash value's derivative in the forward, at a fixed vol.</summary>
    public double Delta { get; init; }

    /// <summary>Its second derivative in the forward.</summary>
    public double Gamma { get; init; }

    /// <summary>Its derivative per unit of vol.</summary>
    public double Vega { get; init; }

    /// <summary>Its change per year as time passes, at a fixed vol, forward and rate.</summary>
    public double Theta { get; init; }

    /// <summary>Its derivative in the spot, where there is one.</summary>
    public double SpotDelta { get; init; }

    /// <summary>Its derivative in the forward, with the fitted local vol held fixed in strike.</summary>
    public double SmileDelta { get; init; }

    /// <summary>Its derivative in the forward, with the vol moving as this underlying's vols have been seen to.</summary>
    public double HedgeDelta { get; init; }

    /// <summary>Dupire's local vol at the strike and expiry, per year of the surface's clock and without events' lumps.</summary>
    public double LocalVol { get; init; }

    /// <summary>One standard deviation of the uncertainty in <see cref="Iv"/>.</summary>
    public double IvError { get; init; }

    /// <summary>The derivative of <see cref="Delta"/> per unit of vol.</summary>
    public double Vanna { get; init; }

    /// <summary>The derivative of <see cref="Vega"/> per unit of vol.</summary>
    public double Volga { get; init; }

    /// <summary>The change of <see cref="Delta"/> per year as time passes, at a fixed vol, forward and rate.</summary>
    public double Charm { get; init; }

    /// <summary>The cash value's derivative per unit of rate, at a fixed vol and spot. An expiry's own future stays fixed too.</summary>
    public double Rho { get; init; }

    /// <summary>The cash value's second derivative in the spot, where there is one.</summary>
    public double SpotGamma { get; init; }

    /// <summary>How far the numbers can be trusted.</summary>
    public ValueStatus Status { get; init; }

    /// <summary>Why the status is not <see cref="ValueStatus.Ok"/>.</summary>
    public string? Reason { get; init; }

    internal static OptionValue Unavailable(string reason) => new()
    {
        Years = double.NaN,
        Forward = double.NaN,
        Discount = double.NaN,
        Iv = double.NaN,
        Price = double.NaN,
        Delta = double.NaN,
        Gamma = double.NaN,
        Vega = double.NaN,
        Theta = double.NaN,
        SpotDelta = double.NaN,
        SmileDelta = double.NaN,
        HedgeDelta = double.NaN,
        LocalVol = double.NaN,
        IvError = double.NaN,
        Vanna = double.NaN,
        Volga = double.NaN,
        Charm = double.NaN,
        Rho = double.NaN,
        SpotGamma = double.NaN,
        Status = ValueStatus.Unavailable,
        Reason = reason,
    };
}
