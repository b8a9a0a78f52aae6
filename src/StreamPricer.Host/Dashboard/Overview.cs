using StreamPricer.Host.Audit;
using StreamPricer.Host.Hub;

namespace StreamPricer.Host.Dashboard;

/// <summary>
/// What the dashboard shows of the whole pricer, and the chosen underlying's quotes that were turned away, which bring no new surface.
/// Ages are judged by <c>Time</c>, so the browser's clock does not matter.
/// </summary>
internal sealed record Overview(
    DateTimeOffset Time, string? NotReady, IReadOnlyList<Summary> Underlyings, long RejectCount, IReadOnlyList<RecentReject> Rejects,
    long TurnedAwayCount, IReadOnlyList<QuoteFate> TurnedAway)
{
    private const int TurnedAwayShown = 20;

    public static Overview Of(SurfaceHub hub, string? notReady, string chosen)
    {
        var (surfaces, update) = (hub.All(), hub.Find(chosen)?.Update);
        var now = hub.Now;
        var (count, recent) = hub.Rejects();
        return new Overview(
            now, notReady, [.. surfaces.Select(surface => Summary.Of(surface, now))], count, recent,
            update?.Unused?.Count ?? 0, update is null ? [] : [.. QuoteFate.TurnedAway(update).Take(TurnedAwayShown)]);
    }
}
