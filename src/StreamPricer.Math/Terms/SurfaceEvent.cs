namespace StreamPricer.Math.Terms;

/// <summary>A lump of variance that a surface prices with, such as earnings, configured or implied.</summary>
/// <param name="Time">When it happens: the best estimate, if it is implied.</param>
/// <param name="Days">Its variance, in average calendar days of the underlying's clock.</param>
public sealed record SurfaceEvent(DateTimeOffset Time, double Days)
{
    /// <summary>Whether it came from the quotes, or at least its size did.</summary>
    public bool Implied { get; internal init; }

    /// <summary>The start of the window that holds it. One entry may stand for several in its window.</summary>
    public DateTimeOffset Earliest { get; internal init; } = Time;

    /// <summary>The end of that window.</summary>
    public DateTimeOffset Latest { get; internal init; } = Time;

    /// <summary>The standard deviation of its log return, where the quotes tell.</summary>
    public double? Move { get; internal init; }

    /// <summary>One standard deviation of <see cref="Move"/>, if that is implied.</summary>
    public double? Error { get; internal init; }
}
