using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Http;

/// <summary>The routes that read and follow surfaces.</summary>
internal sealed class SurfaceRoutes(SurfaceHub hub, Conventions conventions)
{
    private const string Json = "application/json";
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(15);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/underlyings", SummariseAsync);
        routes.MapGet("/api/surfaces", ListAsync);
        routes.MapGet("/api/surfaces/{underlying}", GetAsync);
        routes.MapGet(
            "/api/surfaces/{underlying}/stream", context => EventStream.ServeAsync(context, events => FollowAsync(context, events)));
    }

    /// <summary>
    /// The name, decoded once from the request as it was sent. The route's own value leaves %2F encoded but decodes %25,
    /// and so cannot tell A/B from A%2FB.
    /// </summary>
    private string UnderlyingOf(HttpContext context)
    {
        string[] sent = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0].Split('/');
        bool isPlainPath = sent.Length == context.Request.Path.Value!.Split('/').Length;
        return Meant(isPlainPath ? Uri.UnescapeDataString(sent[3]) : (string)context.Request.RouteValues["underlying"]!);
    }

    private string Meant(string typed) => hub.Find(typed) is null ? SurfaceNames.Match(typed, hub.Names(), conventions) ?? typed : typed;

    private Task SummariseAsync(HttpContext context) =>
        Results.Json(hub.All().Select(surface => Summary.Of(surface, hub.Now)), ApiJson.Options).ExecuteAsync(context);

    private async Task ListAsync(HttpContext context)
    {
        var (response, wanted) = (context.Response, context.Request.Query["underlying"].OfType<string>().Select(Meant).ToList());
        response.ContentType = Json;
        await response.WriteAsync("[", context.RequestAborted);
        string separator = "\n";
        foreach (var surface in hub.All().Where(surface => wanted.Count == 0 || wanted.Contains(surface.Update.Underlying)))
        {
            await response.WriteAsync(separator, context.RequestAborted);
            await response.Body.WriteAsync(surface.Json, context.RequestAborted);
            separator = ",\n";
        }

        await response.WriteAsync("\n]\n", context.RequestAborted);
    }

    private Task GetAsync(HttpContext context)
    {
        string underlying = UnderlyingOf(context);
        var result = hub.Find(underlying) is { } surface
            ? Results.Bytes(surface.Json, Json)
            : Results.Problem($"There is no surface for '{underlying}'. /api/underlyings lists those there are.", statusCode: 404);
        return result.ExecuteAsync(context);
    }

    private async Task FollowAsync(HttpContext context, EventStream events)
    {
        string underlying = UnderlyingOf(context);
        using var subscription = hub.Subscribe(underlying);
        if (hub.Find(underlying) is null)
            await events.CommentAsync("no surface yet for this underlying");

        while (true)
        {
            var arrival = subscription.WaitAsync(events.Closed);
            while (!await CompletesWithinAsync(arrival, KeepAlive))
                await events.CommentAsync("no change");
            if (subscription.Take() is { } surface)
                await events.SendAsync($"id: {surface.Update.Sequence}", surface.Json);
        }
    }

    private static async Task<bool> CompletesWithinAsync(Task task, TimeSpan limit)
    {
        try
        {
            await task.WaitAsync(limit);
            return true;
        }
        catch (TimeoutException)
        {
            return false;
        }
    }
}
