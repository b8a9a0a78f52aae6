using StreamPricer.Math.American;

namespace StreamPricer.Math.Calibration.Inversion;

/// <summary>The carry with which one expiry's quotes are turned into vols.</summary>
/// <param name="Path">Its forward is 0 with a <paramref name="Failure"/>.</param>
/// <param name="IsAmerican">Whether any quote can be exercised early.</param>
/// <param name="ForwardError">One standard deviation of the forward, relative to it.</param>
/// <param name="Tolerance">A forward or spot that is off by no more than this, in cash, is as good.</param>
/// <param name="Doubt">Why the forward, though usable, is not to be trusted.</param>
/// <param name="Failure">Why no forward can be had.</param>
internal readonly record struct QuotedCarry(
    CarryPath Path, bool IsAmerican, double ForwardError, double Tolerance, string? Doubt, string? Failure)
{
    /// <summary>The yield that is left after the cash dividends, if the quotes tell.</summary>
    public double? Borrow { get; init; }

    /// <summary>What has changed since the last fit.</summary>
    public CarryChange Change { get; init; }
}

internal enum CarryChange
{
    /// <summary>The carry has not, though some quotes may have.</summary>
    None,

    /// <summary>The forward, the discount or the spot may have.</summary>
    Quotes,

    /// <summary>The dividends or events ahead have too.</summary>
    Terms,
}
