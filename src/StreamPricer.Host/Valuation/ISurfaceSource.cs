using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Valuation;

/// <summary>A surface, with its sequence if its message had one.</summary>
internal sealed record NumberedSurface(Surface Surface, long? Sequence);

/// <summary>Where rows find their surfaces.</summary>
internal interface ISurfaceSource
{
    /// <summary>The underlyings that it has.</summary>
    IReadOnlyCollection<string> Names { get; }

    /// <summary>
    /// The surface of one of <see cref="Names"/> in force at that time, or its last if there is no time. Null if none is.
    /// </summary>
    NumberedSurface? Find(string underlying, DateTimeOffset? time);

    /// <summary>The age at which a surface of the underlying no longer stands.</summary>
    TimeSpan Recency(string underlying);

    /// <summary>Whether a surface is too old by some time to pass for that time's.</summary>
    bool IsOldBy(Surface surface, DateTimeOffset? time) => time - surface.Time >= Recency(surface.Underlying);
}
