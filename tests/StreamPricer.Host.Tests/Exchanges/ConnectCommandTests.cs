using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.RegularExpressions;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Tests.Http;
using StreamPricer.Host.Tests.Rig;
using StreamPricer.Math.Options;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Exchanges;

public sealed class ConnectCommandTests : IAsyncLifetime, IDisposable
{
    private const string Call = "BTC-26DEC70-60000-C", Linear = "DOGE_USDC-26DEC70-0d128-P";

    private readonly EmbeddedBroker broker = EmbeddedBroker.Start();
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });
    private LoopbackDeribit exchange = null!;
    private TopicBooks books = null!;

    public async Task InitializeAsync() => (exchange, books) = (await LoopbackDeribit.StartAsync(), new TopicBooks(broker.Address));

    public async Task DisposeAsync()
    {
        await books.DisposeAsync();
        await exchange.DisposeAsync();
    }

    public void Dispose()
    {
        broker.Dispose();
        http.Dispose();
    }

    [Fact]
    public async Task QuietOptions_OfSeveralCurrencies_ArriveWithTheirIndexAndStayAlive()
    {
        var start = exchange.Now;
        exchange.Quote(Call, new Ticker(0.25, 0.26, start.AddHours(-1)));
        exchange.Quote(Linear, new Ticker(0, 0.0042, start.AddHours(-1)));
        exchange.SetIndex("btc_usd", 61234.5);
        exchange.SetIndex("doge_usdc", 0.13);

        await using var connect = await ConnectAsync("--currency", "btc, USDC", "--set", "defaults.staleAfter=3s");

        await books.EqualAsync(exchange);
        await Eventually.TrueAsync(() => (books.SpotOf("BTC"), books.SpotOf("DOGE_USDC")) == (61234.5, 0.13), "both indices");
        await Eventually.TrueAsync(() => books.Quotes.Count(quote => quote.Ask == 0.26) >= 2, "a renewal");
        Assert.All(books.Quotes, quote => Assert.InRange(quote.Time, start.AddSeconds(-1), exchange.Now));
        var expiry = new DateTimeOffset(2070, 12, 26, 8, 0, 0, TimeSpan.Zero);
        Assert.Equal(
            [
                new OptionContract(expiry, 0.128, OptionType.Put, ExerciseStyle.European, PremiumUnit.Cash),
                new OptionContract(expiry, 60000, OptionType.Call, ExerciseStyle.European, PremiumUnit.Underlying),
            ],
            books.Quotes.Select(quote => quote.Contract).OfType<OptionContract>().Distinct().OrderBy(option => option.Strike));
        await ReadinessAsync("^ready");
        Assert.Contains("streampricer_feed_quotes_sent_total", await http.GetStringAsync("metrics"));
        Assert.Empty(exchange.Violations);
        Assert.Equal(0, await connect.InterruptAsync());
    }

    [SharedFact]
    public async Task RealFrames_Replayed_LeaveEachOptionsLastTicker()
    {
        string[] frames =
        [
            .. File.ReadLines(SharedFiles.PathOf("market/vendor/deribit-websocket.txt"))
                .Where(line => line.Contains("\"subscription\"", StringComparison.Ordinal))
                .Select(line => line[line.IndexOf('{')..]),
        ];
        var last = frames.Select(frame => JsonElement.Parse(frame).GetProperty("params").GetProperty("data"))
            .Where(data => data.ValueKind == JsonValueKind.Object && data.TryGetProperty("best_bid_price", out _))
            .GroupBy(data => data.GetProperty("instrument_name").GetString()!)
            .ToDictionary(option => option.Key, option => option.Last());
        exchange.Offset = DateTimeOffset.FromUnixTimeSeconds(1626993700) - DateTimeOffset.UtcNow;
        foreach (string name in last.Keys)
            exchange.Quote(name, new Ticker(1, 2, exchange.Now));
        await using var connect = await ConnectAsync();
        await books.EqualAsync(exchange);

        Array.ForEach(frames, exchange.Session.Send);

        foreach (var (name, data) in last)
        {
            var (bid, ask) = (data.GetProperty("best_bid_price").GetDouble(), data.GetProperty("best_ask_price").GetDouble());
            exchange.Book[name] = new Ticker(bid, ask, exchange.Now);
        }

        await books.EqualAsync(exchange);
        Assert.Equal(10, last.Count);
    }

    [Fact]
    public async Task KafkaAway_ThenBack_GetsTheNewestQuoteAndNotTheBacklog()
    {
        exchange.Quote(Call, new Ticker(1, 9000, exchange.Now));
        await using var connect = await ConnectAsync("--currency", "BTC", "-X", "message.timeout.ms=1000");
        await books.EqualAsync(exchange);

        broker.TakeDown();
        for (int bid = 2; bid <= 5000; bid++)
            exchange.Quote(Call, new Ticker(bid, 9000, exchange.Now));
        await ReadinessAsync("waiting for Kafka: option-quotes");
        broker.BringUp();

        await books.EqualAsync(exchange);
        await ReadinessAsync("^ready");
        Assert.InRange(books.Quotes.DistinctBy(quote => quote.Bid).Count(), 2, 500);
    }

    [Fact]
    public async Task KafkaAway_FromTheStart_IsNamedAndWaitedFor()
    {
        exchange.Quote(Call, new Ticker(0.25, 0.26, exchange.Now));
        broker.TakeDown();
        await using var connect = await ConnectAsync("--currency", "BTC");

        await ReadinessAsync($"waiting for Kafka: .*{broker.Address}");
        broker.BringUp();

        await books.EqualAsync(exchange);
    }

    [Fact]
    public async Task LockedIndex_HoldsItsQuotesBackUntilItIsUnlocked()
    {
        exchange.Quote(Call, new Ticker(0.25, 0.26, exchange.Now));
        exchange.Quote("ETH-26DEC70-3000-C", new Ticker(0.35, 0.36, exchange.Now));
        exchange.SetLock("btc_usd", true);
        await using var connect = await ConnectAsync("--set", "defaults.staleAfter=3s");

        await Eventually.TrueAsync(() => books.Quotes.Count >= 2, "ETH's quote and its renewal");
        Assert.All(books.Quotes, quote => Assert.Equal("ETH", quote.Underlying));
        exchange.SetLock("btc_usd", false);

        await books.EqualAsync(exchange);
    }

    [Fact]
    public async Task Refusal_IsSaidPlainly_AndWaitedOut()
    {
        exchange.Quote(Call, new Ticker(0.25, 0.26, exchange.Now));
        exchange.RefusesWith = 429;
        await using var connect = await ConnectAsync("--currency", "BTC");

        await connect.FindAsync($"No quotes from {exchange.Url}: it refused the websocket with HTTP status 429");
        await ReadinessAsync("HTTP status 429");
        Assert.Equal("ok\n", await http.GetStringAsync("healthz"));
        exchange.RefusesWith = null;

        await books.EqualAsync(exchange);
    }

    [Theory]
    [InlineData(false, "the connection was refused")]
    [InlineData(true, "no answer in 5s")]
    public async Task Demo_ThatCannotReachTheExchange_SaysSoAndExitsWith1(bool listens, string cause)
    {
        using var port = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        port.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        if (listens)
            port.Listen();

        var run = await Cli.RunAsync("demo", "--live", "deribit", "--url", $"ws://{port.LocalEndPoint}/?key=secret", "--http", "off")
            .WaitAsync(TestSite.Patience);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains($"streampricer: No quotes from ws://{port.LocalEndPoint}/: {cause}.", run.Error);
        Assert.DoesNotContain("secret", run.Error);
    }

    [Theory]
    [InlineData("connect deribit --currency XYZ", "it offers no options for XYZ")]
    [InlineData("connect deribit --currency BTC,,ETH", "--currency must be names such as BTC,ETH")]
    [InlineData("connect cboe", "The exchange must be one of deribit, but is 'cboe'")]
    [InlineData("connect deribit --set quoteFormat=deribit", "connect writes json")]
    [InlineData("demo", "--currency and --url go with --live")]
    public async Task BadUsage_IsNamed_AndExitsWith2(string command, string complaint)
    {
        string[] brokers = command == "demo" ? [] : ["--brokers", broker.Address];

        var run = await Cli.RunAsync([.. command.Split(' '), .. brokers, "--url", $"{exchange.Url}", "--http", "off"])
            .WaitAsync(TestSite.Patience);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(complaint, run.Error);
    }

    [Fact]
    public async Task Url_ThatIsNoWebsockets_IsRefused()
    {
        var run = await Cli.RunAsync("connect", "deribit", "--brokers", broker.Address, "--url", $"http://{exchange.Url.Authority}");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("--url must be a websocket's address", run.Error);
    }

    private async Task<RunningCommand> ConnectAsync(params string[] flags)
    {
        var connect = new RunningCommand(
            ["connect", "deribit", "--url", $"{exchange.Url}", "--brokers", broker.Address, "--http", "127.0.0.1:0", .. flags]);
        http.BaseAddress = new Uri(await connect.FindAsync(@"Serving (http://[\d.:]+/)"));
        return connect;
    }

    private Task ReadinessAsync(string pattern) => Eventually.ClearAsync(async () =>
    {
        using var response = await http.GetAsync("readyz");
        string text = await response.Content.ReadAsStringAsync();
        return Regex.IsMatch(text, pattern) ? null : text;
    });
}
