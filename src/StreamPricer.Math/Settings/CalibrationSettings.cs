namespace StreamPricer.Math.Calibration;

/// <summary>How one underlying is fitted. The defaults suit any market.</summary>
public sealed record CalibrationSettings
{
    /// <summary>The model's name: one of <c>SurfaceCalibrator.Models</c>.</summary>
    public string Model { get; init; } = "spline";

    /// <summary>
    /// The highest order of the <c>spline</c> model's heat-kernel expansion: 0, 1 or 2. An expiry on which a term
    /// is too large to trust gets a lower one, and its slice says so.
    /// </summary>
    public int ExpansionOrder { get; init; } = 1;

    /// <summary>What the smile does when the spot moves before the options do.</summary>
    public SpotRule SpotRule { get; init; } = SpotRule.StickyStrike;

    /// <summary>
    /// The skew-stickiness ratio for the hedge delta and <see cref="SpotRule.Learnt"/>: 0 if vols stick to moneyness, 1 if to strikes,
    /// and about 2 under local vol. Null learns the response from the underlying's past.
    /// </summary>
    public double? SkewStickiness { get; init; }

    /// <summary>The clock on which variance accrues between expiries. Null picks it by the underlying's name.</summary>
    public ClockKind? Clock { get; init; }

    /// <summary>Whether each expiry has its own future, so that no calendar constraint applies. Null picks it by name.</summary>
    public bool? SeparateFutures { get; init; }

    /// <summary>Moments that carry a lump of variance, such as earnings.</summary>
    public IReadOnlyList<VarianceEvent> Events { get; init; } = [];

    /// <summary>Whether further events are implied from the quotes, between expiries that hold none of <see cref="Events"/>.</summary>
    public bool ImplyEvents { get; init; } = true;

    /// <summary>Known cash dividends.</summary>
    public IReadOnlyList<CashDividend> Dividends { get; init; } = [];

    /// <summary>Whether cash dividends after the last of <see cref="Dividends"/> are implied from the quotes.</summary>
    public bool ImplyDividends { get; init; } = true;

    /// <summary>A zero curve, by rising maturity. Without it, discounts are implied from the quotes.</summary>
    public IReadOnlyList<RatePoint> Rates { get; init; } = [];

    /// <summary>What a warm fit may leave undone.</summary>
    internal Leeway Leeway { get; init; } = Leeway.Usual;
}

/// <summary>What stays fixed while the surface follows the spot.</summary>
public enum SpotRule
{
    /// <summary>The local-vol curve, in strike.</summary>
    StickyLocalVol,

    /// <summary>Each strike's implied vol.</summary>
    StickyStrike,

    /// <summary>The implied vol at each ratio of strike to forward.</summary>
    StickyMoneyness,

    /// <summary>The smile's shape, which slides as far as comes closest to the surface's response.</summary>
    Learnt,
}

/// <summary>How variance accrues through the week.</summary>
public enum ClockKind
{
    /// <summary>Evenly.</summary>
    Calendar,

    /// <summary>Mostly in New York trading hours, and little over weekends and holidays.</summary>
    Trading,
}

/// <summary>A moment that carries a lump of variance.</summary>
/// <param name="Time">When it happens.</param>
/// <param name="Days">Its variance, in average calendar days of the underlying's clock. With 0, the quotes give it.</param>
public readonly record struct VarianceEvent(DateTimeOffset Time, double Days);

/// <summary>A fall of the spot by a known amount.</summary>
/// <param name="Time">When the underlying goes ex-dividend.</param>
/// <param name="Amount">The cash paid.</param>
public readonly record struct CashDividend(DateTimeOffset Time, double Amount);

/// <summary>A point of a zero curve.</summary>
/// <param name="Years">The maturity, actual/365.</param>
/// <param name="Rate">The continuously compounded zero rate, as a decimal.</param>
public readonly record struct RatePoint(double Years, double Rate);
