using StreamPricer.Actors.Pricing;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Valuation;

/// <summary>Where rows find their surfaces.</summary>
internal interface ISurfaceSource
{
    /// <summary>The underlying's surface in force at that time, or its last if there is no time. Null if it has none.</summary>
    Surface? Find(string underlying, DateTimeOffset? time);

    /// <summary>The age at which a quote of the underlying no longer stands.</summary>
    TimeSpan MaxQuoteAge(string underlying) => new UnderlyingSettings().MaxQuoteAge;
}

/// <summary>Each underlying's latest surface, and none before it.</summary>
internal sealed class LatestSurfaces(Func<string, Surface?> latest) : ISurfaceSource
{
    // All of an underlying's rows are valued on one surface, even if a newer one comes meanwhile.
    private readonly Dictionary<string, Surface?> pinned = [];

    public Surface? Find(string underlying, DateTimeOffset? time)
    {
        if (!pinned.TryGetValue(underlying, out var surface))
            pinned[underlying] = surface = latest(underlying);
        return surface?.Time > time ? null : surface;
    }
}
