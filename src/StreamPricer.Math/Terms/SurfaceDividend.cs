namespace StreamPricer.Math.Terms;

/// <summary>A cash dividend that a surface prices with, configured or implied.</summary>
/// <param name="Time">When the underlying goes ex-dividend: the best estimate, if it is implied.</param>
/// <param name="Amount">The cash paid.</param>
public sealed record SurfaceDividend(DateTimeOffset Time, double Amount)
{
    /// <summary>Whether it came from the quotes.</summary>
    public bool Implied { get; internal init; }

    /// <summary>The start of the window that holds it. One entry may stand for several in its window.</summary>
    public DateTimeOffset Earliest { get; internal init; } = Time;

    /// <summary>The end of that window.</summary>
    public DateTimeOffset Latest { get; internal init; } = Time;

    /// <summary>One standard deviation of <see cref="Amount"/>, if that is implied.</summary>
    public double? Error { get; internal init; }
}
