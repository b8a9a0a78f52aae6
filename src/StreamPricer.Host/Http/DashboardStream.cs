using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Dashboard;
using StreamPricer.Host.Hub;

namespace StreamPricer.Host.Http;

/// <summary>
/// Feeds one open page: an overview every second, which is also its heartbeat, and the chosen underlying's view when it has changed.
/// The frames are private to the page, and may change with it.
/// </summary>
internal sealed class DashboardStream(SurfaceHub hub, Func<string?> notReady)
{
    private const int FramesPerSecond = 4;

    public void Map(IEndpointRouteBuilder routes) =>
        routes.MapGet("/dashboard/stream", context => EventStream.ServeAsync(context, events => FeedAsync(context.Request.Query, events)));

    private async Task FeedAsync(IQueryCollection choice, EventStream events)
    {
        DateTimeOffset? expiry = IsoInstant.TryParse(Encoding.UTF8.GetBytes(choice["expiry"].ToString()), out var given) ? given : null;
        string underlying = choice["underlying"].ToString();
        using var subscription = hub.Subscribe(underlying, wantsQuotes: true);
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1.0 / FramesPerSecond));
        long frame = 0;
        do
        {
            if (frame++ % FramesPerSecond == 0)
                await events.SendAsync("event: overview", ApiJson.Serialize(Overview.Of(hub, notReady(), underlying)));
            if (subscription.Take() is { } surface)
                await events.SendAsync("event: view", ApiJson.Serialize(UnderlyingView.Of(surface, expiry, hub)));
        }
        while (await timer.WaitForNextTickAsync(events.Closed));
    }
}
