using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Http;

/// <summary>Each underlying's latest surface when a request began, so that all its rows are valued on one.</summary>
internal sealed class HubSurfaces(SurfaceHub hub, PricerSettings settings) : ISurfaceSource
{
    private readonly Dictionary<string, NumberedSurface> latest =
        hub.All().ToDictionary(held => held.Update.Underlying, held => new NumberedSurface(held.Update.Surface, held.Update.Sequence));

    public IReadOnlyCollection<string> Names => latest.Keys;

    public NumberedSurface? Find(string underlying, DateTimeOffset? time) =>
        latest[underlying].Surface.Time > time ? null : latest[underlying];

    public TimeSpan Recency(string underlying) => settings.For(underlying).Recency;
}
