using System.Net.WebSockets;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Simulation;
using StreamPricer.Host.Tests.Rig;
using StreamPricer.Math.Surfaces;
using Xunit.Abstractions;

namespace StreamPricer.Host.Tests.Exchanges;

/// <summary><c>demo --live deribit</c>, on a whole simulated chain.</summary>
public sealed class LiveDemoTests(ITestOutputHelper output) : IAsyncLifetime, IDisposable
{
    private readonly SimulatedMarket market = new(DateTimeOffset.UtcNow);
    private readonly DateTimeOffset afterTheTest = DateTimeOffset.UtcNow.AddHours(1);
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });
    private LoopbackDeribit exchange = null!;
    private RunningCommand demo = null!;
    private TopicBooks books = null!;

    public async Task InitializeAsync()
    {
        exchange = await LoopbackDeribit.StartAsync();
        exchange.MaxChannels = 200;
        MoveMarket();
        demo = new RunningCommand(
            "demo", "--live", "deribit", "--url", $"{exchange.Url}", "--http", "127.0.0.1:0",
            "--set", "defaults.staleAfter=6s", "--set", "defaults.minFitInterval=250ms");
        http.BaseAddress = new Uri(await demo.FindAsync(@"Dashboard: +(\S+)"));
        books = new TopicBooks(await demo.FindAsync(@"Kafka broker: (\S+)"));
    }

    public async Task DisposeAsync()
    {
        await books.DisposeAsync();
        await demo.DisposeAsync();
        await exchange.DisposeAsync();
    }

    public void Dispose() => http.Dispose();

    [Fact]
    public async Task Demo_ThroughEveryFault_KeepsTheExchangesBookAndFitsIt()
    {
        await RecoversAsync("the start");
        Assert.True(exchange.Book.Count > exchange.MaxChannels);

        await SurvivesBadFramesAsync();
        await FollowsTheListingAsync();

        exchange.Session.IsSilent = true;
        await SurfaceAsync(surface => surface.Status == SurfaceStatus.Stale);
        await ReconnectsAsync(_ => { }, "no answer in 10s");
        await ReconnectsAsync(session => session.Cut(), "the connection broke");
        await ReconnectsAsync(session => session.Close(4000, "heartbeat close"), "code 4000 heartbeat close");
        await ReconnectsAsync(session => session.Close(1008, "connection_too_slow"), "code 1008 connection_too_slow");
        await ReconnectsAsync(session => session.EndForTooManyRequests(), "error 10028 'too_many_requests'");

        Assert.Empty(exchange.Violations);
        Assert.Equal(0, await demo.InterruptAsync());
    }

    private async Task SurvivesBadFramesAsync()
    {
        // The exchange's book changes, and the only frame that says so is cut short.
        var (name, ticker) = exchange.Book.First(option => option.Value.Bid > 0);
        exchange.Book[name] = ticker with { Bid = 0 };
        exchange.Session.Send($$"""{"jsonrpc":"2.0","method":"subscription","params":{"channel":"ticker.{{name}}.100ms","data":{"best""");
        exchange.Session.Send([0xFF, 0xFE, 0], WebSocketMessageType.Binary);
        exchange.Session.Send($"[{new string(' ', QuoteLimits.MessageBytes)}]");
        exchange.Session.RequestTest();

        await Eventually.TrueAsync(() => !exchange.Session.AwaitsTest, "an answer to the test request");
        await RecoversAsync("bad frames");
        await Eventually.ClearAsync(async () => await http.GetStringAsync("metrics") is var metrics
            && metrics.Split('\n').Any(line => line.StartsWith("streampricer_feed_bad_frames_total", StringComparison.Ordinal)
                && line.Contains("too large", StringComparison.Ordinal)) ? null : metrics);
    }

    private async Task FollowsTheListingAsync()
    {
        var chosen = exchange.Book.Where(option => option.Value.Bid > 0).Take(2).ToArray();
        exchange.Deliver(chosen[0].Key);
        exchange.Quote(chosen[1].Key, chosen[1].Value with { State = "halted" });
        await RecoversAsync("a delivery and a halt");
        await Eventually.TrueAsync(() => !exchange.Session.Channels.Contains($"ticker.{chosen[0].Key}.100ms"), "leaving its channel");

        Array.ForEach(chosen, option => exchange.Quote(option.Key, option.Value));
        await RecoversAsync("a listing and a reopening");
    }

    /// <summary>While the line is down, prices move and an option ends, and no frame tells of either.</summary>
    private async Task ReconnectsAsync(Action<DeribitSession> fault, string cause)
    {
        var session = exchange.Session;
        fault(session);
        session.IsSilent = true;
        MoveMarket();
        exchange.Deliver(exchange.Book.First(option => option.Value.Bid > 0).Key);

        await demo.FindAsync($"No quotes from [^\n]*{cause}");
        await RecoversAsync(cause);
        await Eventually.TrueAsync(() => session.HasEnded, "the closing of the old socket");
    }

    private void MoveMarket()
    {
        market.Advance(DateTimeOffset.UtcNow);
        exchange.Quote("BTC", market.Snapshot().Where(quote => quote.Underlying == "CRYPTO" && !(quote.Contract?.Expiry < afterTheTest)));
    }

    private async Task RecoversAsync(string after)
    {
        await books.EqualAsync(exchange);
        var newest = books.Quotes.Max(quote => quote.Time);
        var surface = await SurfaceAsync(surface => surface.Time >= newest && surface.Status != SurfaceStatus.Stale);

        output.WriteLine($"After {after}: {surface.Status}, {surface.Fit.Inside} of {surface.Fit.Quotes} inside");
        Assert.InRange(surface.Fit.Quotes, exchange.Book.Count / 3, exchange.Book.Count);
        Assert.InRange(surface.Fit.Inside, 0.99 * surface.Fit.Quotes, surface.Fit.Quotes);
        var slice = surface.Slices[^1];
        Assert.Equal(market.TrueVol("CRYPTO", slice.Expiry, slice.Forward), slice.AtmVol, tolerance: 0.005);
    }

    private async Task<Surface> SurfaceAsync(Func<Surface, bool> isAwaited)
    {
        Surface? surface = null;
        await Eventually.ClearAsync(async () =>
        {
            using var response = await http.GetAsync("api/surfaces/BTC");
            surface = response.IsSuccessStatusCode ? SurfaceJson.Parse(await response.Content.ReadAsStringAsync()) : null;
            return surface is not null && isAwaited(surface) ? null : $"BTC is {surface?.Status} at {surface?.Time:O}: {surface?.Reason}";
        });
        return surface!;
    }
}
