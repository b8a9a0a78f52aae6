using System.Collections.Concurrent;
using System.Net;
using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Http;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Simulation;

namespace StreamPricer.Host.Tests.Http;

/// <summary>A real server on a free loopback port, whose hub the test fills.</summary>
internal sealed class TestSite : IAsyncDisposable
{
    public static readonly DateTimeOffset Start = new(2025, 3, 3, 15, 0, 0, TimeSpan.Zero);
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);

    private static readonly ConcurrentDictionary<string, SurfaceUpdate> Fitted = [];

    public SurfaceHub Hub { get; } = new();

    public ConcurrentQueue<string> Warnings { get; } = [];

    public string? NotReady { get; set; }

    public HttpServer Server { get; private set; } = null!;

    public HttpClient Client { get; } =
        new(new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = Patience }) { Timeout = Patience };

    /// <summary>The simulated index's opening surface, under any name.</summary>
    public static SurfaceUpdate Update(string name = "INDEX", long sequence = 1) => Fitted.GetOrAdd(name, _ =>
    {
        var quotes = new SimulatedMarket(Start, new() { Underlyings = 1, Expiries = 4, Strikes = 25 }).Snapshot();
        return LastSurfaces.Fit(quotes.Select(quote => quote with { Underlying = name })).Single();
    }) with
    { Sequence = sequence };

    public static async Task<TestSite> StartAsync(string? token = null, string address = "127.0.0.1:0")
    {
        var site = new TestSite();
        site.Server = await HttpServer.StartAsync(
            address, new Settings { HttpToken = token }, site.Hub, () => site.NotReady, site.Warnings.Enqueue);
        site.Client.BaseAddress = new Uri($"http://127.0.0.1:{site.Server.Url.Port}");
        return site;
    }

    /// <summary>Asserts that the response is problem details with that status.</summary>
    /// <returns>Its detail.</returns>
    public static async Task<string> ProblemAsync(HttpStatusCode status, Task<HttpResponseMessage> request)
    {
        using var response = await request;
        Assert.Equal((status, "application/problem+json"), (response.StatusCode, response.Content.Headers.ContentType?.MediaType));
        return (string)JsonNode.Parse(await response.Content.ReadAsStringAsync())!["detail"]!;
    }

    public static async Task<SseItem<string>> NextAsync(IAsyncEnumerator<SseItem<string>> events)
    {
        Assert.True(await events.MoveNextAsync().AsTask().WaitAsync(Patience));
        return events.Current;
    }

    public async Task<JsonNode> GetAsync(string path) => JsonNode.Parse(await Client.GetStringAsync(path))!;

    public async Task<IAsyncEnumerator<SseItem<string>>> FollowAsync(string path) =>
        SseParser.Create(await Client.GetStreamAsync(path)).EnumerateAsync().GetAsyncEnumerator();

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        Client.Dispose();
    }
}
