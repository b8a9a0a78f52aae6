using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Time.Testing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Exchanges;

namespace StreamPricer.Host.Tests.Exchanges;

/// <summary>The protocol alone, with no socket, on a clock that the test moves.</summary>
public class DeribitTests
{
    private const string Call = "BTC-25DEC26-60000-C", Put = "BTC-25DEC26-60000-P";

    private readonly FakeTimeProvider clock = new(new DateTimeOffset(2026, 8, 1, 12, 0, 0, TimeSpan.Zero));
    private readonly IExchangeProtocol protocol;
    private readonly List<FeedEvent> heard = [];
    private readonly List<string> requests = [];
    private string[] listed = [Call], refused = [];

    public DeribitTests()
    {
        protocol = Deribit.Exchange.NewProtocol(new Feed(Deribit.Exchange, new Uri("ws://127.0.0.1"), ["BTC"]) { Clock = clock });
        Converse(TimeSpan.FromSeconds(3));
        Hear(Ticker(Call));
        Assert.Equal(0.25, Quotes.Single().Bid);
        heard.Clear();
        requests.Clear();
    }

    private IEnumerable<Quote> Quotes => heard.OfType<FeedEvent.Quoted>().Select(quoted => quoted.Quote);

    [Fact]
    public void TestRequest_IsAnsweredAtOnce_AndAHeartbeatIsNot()
    {
        Converse(TimeSpan.Zero);
        Hear("""{"jsonrpc":"2.0","method":"heartbeat","params":{"type":"heartbeat"}}""");
        Assert.Null(protocol.NextRequest());

        Hear("""{"jsonrpc":"2.0","method":"heartbeat","params":{"type":"test_request"}}""");

        Assert.Contains("\"public/test\"", Encoding.UTF8.GetString(protocol.NextRequest()!));
    }

    [Theory]
    [InlineData("halted", false)]
    [InlineData("locked", false)]
    [InlineData("inactive", false)]
    [InlineData("closed", false)]
    [InlineData("delivered", true)]
    [InlineData("terminated", true)]
    public void OptionThatStopsTrading_IsWithdrawn_AndLeftIfThatIsFinal(string state, bool isFinal)
    {
        Hear(State(Call, state));
        Converse(TimeSpan.FromSeconds(1));

        Assert.Equal((0, 0), Quotes.Select(quote => (quote.Bid, quote.Ask)).Single());
        Assert.Equal(isFinal, requests.Contains($"public/unsubscribe ticker.{Call}.100ms"));
    }

    [Fact]
    public void DailySettlement_LeavesTheQuoteStanding()
    {
        Hear(State(Call, "settlement"));
        Hear(Ticker(Call).Replace("open", "settlement"));

        Assert.Equal(0.25, Quotes.Single().Bid);
    }

    [Fact]
    public void AnnouncementsThatWereLost_AreMadeUpForByTheNextListing()
    {
        listed = [Put];

        Converse(TimeSpan.FromMinutes(5));

        Assert.Equal([$"public/unsubscribe ticker.{Call}.100ms", $"public/subscribe ticker.{Put}.100ms"], requests);
        Assert.Equal(0, Quotes.Single().Ask);
    }

    [Fact]
    public void RefusedChannel_IsReported_AndTriedAgainAtTheNextListing()
    {
        (listed, refused) = ([Call, Put], [$"ticker.{Put}.100ms"]);

        Hear(State(Put, "created"));
        Converse(TimeSpan.FromSeconds(2));
        Assert.Contains(Put, heard.OfType<FeedEvent.Refused>().Single().Cause);
        refused = [];
        Converse(TimeSpan.FromMinutes(5));

        Assert.Equal(2, requests.Count(request => request == $"public/subscribe ticker.{Put}.100ms"));
    }

    [Theory]
    [InlineData("0.25", "-1", "bad bid")]
    [InlineData("\"timestamp\":17", "\"timestamp\":27", "ahead of the clock")]
    [InlineData("}}}", "", "not JSON")]
    public void BadTicker_WithdrawsItsOption_AndAsksForItAgainOnce(string good, string bad, string reason)
    {
        for (int repeat = 0; repeat < 3; repeat++)
        {
            Hear(Ticker(Call).Replace(good, bad));
            Converse(TimeSpan.FromSeconds(1));
        }

        Assert.Equal([reason, reason, reason], heard.OfType<FeedEvent.BadFrame>().Select(frame => frame.Fault.Reason));
        Assert.Equal(0, Quotes.Single().Ask);
        Assert.Equal([$"public/unsubscribe ticker.{Call}.100ms", $"public/subscribe ticker.{Call}.100ms"], requests);
    }

    [Fact]
    public void DamagedFrames_NeverThrow()
    {
        string[] frames =
        [
            Ticker(Call), State(Put, "open"), """{"id":1,"result":[1],"usOut":99999999999999999}""",
            Notification("deribit_price_index.btc_usd", """{"timestamp":1785585600000,"price":6e4}"""),
            Notification("platform_state", """{"price_index":"btc_usd","locked":true}"""),
        ];

        var random = new Random(1);
        for (int trial = 0; trial < 3000; trial++)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(frames[trial % frames.Length]);
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            protocol.Read(new Frame(bytes, bytes.Length), heard);
        }

        Assert.InRange(heard.OfType<FeedEvent.BadFrame>().Count(), 1500, 3000);
    }

    [Fact]
    public void Maintenance_EndsTheConnection() => Assert.Contains(
        "maintenance", Assert.Throws<FeedException>(() => Hear(Notification("platform_state", """{"maintenance":true}"""))).Message);

    [Fact]
    public void ExchangesClock_FarAheadOfOurs_EndsTheConnection()
    {
        clock.Advance(TimeSpan.FromSeconds(2));
        var id = JsonElement.Parse(protocol.NextRequest()).GetProperty("id");
        long ahead = clock.GetUtcNow().AddMinutes(2).ToUnixTimeMilliseconds() * 1000;

        var failure = Assert.Throws<FeedException>(() => Hear($$"""{"id":{{id}},"result":{},"usOut":{{ahead}}}"""));

        Assert.Equal("the clocks disagree: its time is 120 s ahead of this machine's", failure.Message);
    }

    private static string Notification(string channel, string data) =>
        $$$"""{"jsonrpc":"2.0","method":"subscription","params":{"channel":"{{{channel}}}","data":{{{data}}}}}""";

    private static string State(string name, string state) =>
        Notification("instrument.state.option.BTC", $$"""{"instrument_name":"{{name}}","state":"{{state}}"}""");

    private static string Ticker(string name) => Notification(
        $"ticker.{name}.100ms",
        $$"""{"timestamp":1785585600000,"state":"open","instrument_name":"{{name}}","best_bid_price":0.25,"best_ask_price":0.26}""");

    private void Hear(string frame) => protocol.Read(new Frame(Encoding.UTF8.GetBytes(frame), Encoding.UTF8.GetByteCount(frame)), heard);

    /// <summary>Answers every request for a while, and notes those that name channels.</summary>
    private void Converse(TimeSpan duration)
    {
        for (var end = clock.GetUtcNow() + duration; ; clock.Advance(TimeSpan.FromMilliseconds(100)))
        {
            while (protocol.NextRequest() is { } request)
                Answer(JsonElement.Parse(request));
            if (clock.GetUtcNow() >= end)
                return;
        }
    }

    private void Answer(JsonElement request)
    {
        string method = request.GetProperty("method").GetString()!;
        string[] channels = request.GetProperty("params").TryGetProperty("channels", out var list) ? list.Deserialize<string[]>()! : [];
        requests.AddRange(channels.Select(channel => $"{method} {channel}"));
        object result = method switch
        {
            "public/status" => new { locked = "false" },
            "public/get_instruments" => listed.Select(name => new { instrument_name = name }),
            _ => channels.Except(refused),
        };
        Hear(JsonSerializer.Serialize(new { id = request.GetProperty("id"), result }));
    }
}
