using StreamPricer.Host.Hub;

namespace StreamPricer.Host.Dashboard;

/// <summary>What the dashboard shows of the whole pricer. Ages are judged by <c>Time</c>, so the browser's clock does not matter.</summary>
internal sealed record Overview(
    DateTimeOffset Time, string? NotReady, IReadOnlyList<Summary> Underlyings, long RejectCount, IReadOnlyList<RecentReject> Rejects)
{
    public static Overview Of(SurfaceHub hub, string? notReady)
    {
        var surfaces = hub.All();
        var now = hub.Now;
        var (count, recent) = hub.Rejects();
        return new Overview(now, notReady, [.. surfaces.Select(surface => Summary.Of(surface, now))], count, recent);
    }
}
