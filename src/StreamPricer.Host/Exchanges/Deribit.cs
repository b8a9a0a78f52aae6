using System.Text;
using System.Text.Json;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Decoders;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Exchanges;

/// <summary>
/// Deribit's public API, version 2. Options come from <c>ticker</c> rather than <c>quote</c>, since only that says whether the
/// book is open. The spot comes from the index's own channel: tickers of different options arrive in no order.
/// </summary>
internal sealed class Deribit : IExchangeProtocol
{
    /// <summary>The documented limit is 500, but requests of that many long names have been refused as too large.</summary>
    private const int ChannelsPerRequest = 250;

    /// <summary>Our own questions find a dead line sooner, so the exchange's can be rare.</summary>
    private const int HeartbeatSeconds = 30;

    private const int RequestTooLarge = -32600, UnknownMethod = -32601, InvalidParameters = -32602;
    private const string TickerPrefix = "ticker.", IndexPrefix = "deribit_price_index.", StatePrefix = "instrument.state.option.";
    private const string PlatformChannel = "platform_state";

    private readonly Feed feed;
    private readonly DeribitDecoder decoder;
    private readonly Pace subscribing, listing, probing, reviewing;
    private readonly JsonRpcCalls calls = new();
    private readonly Queue<JsonRpcCall> planned = [];
    private readonly Subscriptions subscriptions = new(ChannelsPerRequest);
    private readonly FollowedOptions options;
    private readonly FollowedIndices indices;
    private readonly List<FeedEvent> heard = [];
    private bool owesTest, isSynchronised;

    private Deribit(Feed feed)
    {
        (this.feed, decoder) = (feed, new DeribitDecoder(feed.Conventions));
        options = new FollowedOptions(subscriptions, name => $"{TickerPrefix}{name}.100ms", heard.Add, feed.Clock);
        indices = new FollowedIndices(subscriptions, index => IndexPrefix + index, heard.Add);

        // The exchange allows 3.3 subscriptions a second, one listing, and 20 other requests.
        subscribing = new Pace(TimeSpan.FromSeconds(1) / 3, feed.Clock);
        listing = new Pace(TimeSpan.FromSeconds(1), feed.Clock);
        probing = new Pace(TimeSpan.FromSeconds(2), feed.Clock);

        // Listing again only mends what a lost frame or a refused channel left out.
        reviewing = new Pace(TimeSpan.FromMinutes(5), feed.Clock);

        // Announcements come before the listing, so that nothing falls between the two.
        planned.Enqueue(new("public/set_heartbeat", new { interval = HeartbeatSeconds }));
        planned.Enqueue(Change(new([PlatformChannel, .. feed.Currencies.Select(currency => StatePrefix + currency)], Joins: true)));
        PlanReview();
    }

    public static Exchange Exchange =>
        new("deribit", new Uri("wss://www.deribit.com/ws/api/v2"), ["BTC", "ETH"], feed => new Deribit(feed));

    public byte[]? NextRequest()
    {
        if (calls.IsWaiting)
            return null;
        if (planned.Count == 0)
            Plan();
        if (!owesTest && planned.TryPeek(out var next) && next.Pace?.IsDue != false)
            return calls.Send(planned.Dequeue());
        if (!owesTest && !probing.IsDue)
            return null;

        owesTest = false;
        return calls.Send(new("public/test", new { }));
    }

    public void Read(Frame frame, List<FeedEvent> events)
    {
        if ((frame.IsWhole ? Parse(frame.Bytes) : Fault.TooLarge(int.CreateSaturating(frame.Length))) is { } fault)
        {
            heard.Add(new FeedEvent.BadFrame(fault));
            options.Doubt(OptionNamedIn(frame.Bytes.Span));
        }

        events.AddRange(heard);
        heard.Clear();
    }

    /// <summary>The option whose channel a damaged frame names, or else nothing.</summary>
    private static string OptionNamedIn(ReadOnlySpan<byte> frame)
    {
        var opening = "\"ticker."u8;
        var rest = frame.IndexOf(opening) is >= 0 and int start ? frame[(start + opening.Length)..] : [];
        return Encoding.UTF8.GetString(rest[..int.Max(0, rest.IndexOf((byte)'.'))]);
    }

    private static string? Text(JsonElement parent, string name) => parent.TryGetProperty(name, out var value) ? value.GetString() : null;

    private static string[] Texts(JsonElement array) => [.. array.EnumerateArray().Select(element => element.ToString())];

    /// <summary>Settlement stops trading for a few seconds each day, and the orders stay.</summary>
    private static bool IsTrading(string? state) => state is null or "open" or "started" or "settlement";

    private void Plan()
    {
        if (subscriptions.Take() is { } batch)
            planned.Enqueue(Change(batch));
        else if (!isSynchronised)
            planned.Enqueue(new("public/test", new { }, _ => Synchronise()) { Pace = subscribing });
        else if (reviewing.IsDue)
            PlanReview();
    }

    private void PlanReview()
    {
        reviewing.Restart();
        planned.Enqueue(new("public/status", new { }, ReadStatus)
        {
            OnError = (code, words) => code == UnknownMethod && Refused($"it does not say which markets are locked: {words}"),
        });
        foreach (string currency in feed.Currencies)
        {
            planned.Enqueue(new("public/get_instruments", new { currency, kind = "option" }, result => ReadListing(currency, result))
            {
                Pace = listing,
                OnError = (code, words) => code == InvalidParameters && Refused($"it has no currency {currency}: {words}"),
            });
        }
    }

    private JsonRpcCall Change(Subscriptions.Batch batch) =>
        new(batch.Joins ? "public/subscribe" : "public/unsubscribe", new { channels = batch.Channels })
        {
            Pace = subscribing,
            OnResult = batch.Joins ? result => ReadJoined(batch.Channels, result) : null,
            OnError = (code, _) => code == RequestTooLarge && subscriptions.Split(batch),
        };

    private void Synchronise()
    {
        if (options.IsEmpty)
            throw new BadInputException($"it offers no options for {string.Join(" or ", feed.Currencies)}");
        isSynchronised = true;
        heard.Add(new FeedEvent.Synchronised());
    }

    private bool Refused(string cause)
    {
        heard.Add(new FeedEvent.Refused(cause));
        return true;
    }

    private Fault? Parse(ReadOnlyMemory<byte> frame)
    {
        try
        {
            using var document = JsonDocument.Parse(frame, new JsonDocumentOptions { MaxDepth = QuoteLimits.Depth });
            var message = document.RootElement;
            return Text(message, "method") switch
            {
                "subscription" => ReadNotification(message.GetProperty("params"), frame.Span),
                "heartbeat" => ReadHeartbeat(message.GetProperty("params")),
                _ => ReadAnswer(message) ? null : Unexpected(frame.Span),
            };
        }
        catch (JsonException)
        {
            return new Fault(QuoteJsonDecoder.NotJson, Fault.Show(frame.Span));
        }
        catch (Exception wrongShape)
            when (wrongShape is InvalidOperationException or KeyNotFoundException or FormatException or ArgumentException)
        {
            return Unexpected(frame.Span);
        }

        static Fault Unexpected(ReadOnlySpan<byte> frame) => new("unexpected", Fault.Show(frame));
    }

    private Fault? ReadHeartbeat(JsonElement parameters)
    {
        owesTest |= Text(parameters, "type") == "test_request";
        return null;
    }

    private bool ReadAnswer(JsonElement message)
    {
        var time = message.TryGetProperty("usOut", out var microseconds)
            ? DateTimeOffset.FromUnixTimeMilliseconds(microseconds.GetInt64() / 1000)
            : feed.Clock.GetUtcNow();
        if (!calls.Receive(message))
            return false;
        if (feed.Disbelieve(time) is { } fault)
            throw new FeedException($"the clocks disagree: {fault.Detail}");

        probing.Restart();
        heard.Insert(0, new FeedEvent.Answered(time));
        return true;
    }

    private void ReadStatus(JsonElement status)
    {
        if (status.GetProperty("locked").ToString().Equals("true", StringComparison.OrdinalIgnoreCase))
            throw new FeedException("it has locked all its markets");
        indices.SetLocks(status.TryGetProperty("locked_indices", out var locked) ? Texts(locked) : []);
    }

    private void ReadListing(string currency, JsonElement instruments)
    {
        var listed = new HashSet<string>();
        foreach (var instrument in instruments.EnumerateArray())
        {
            string name = Text(instrument, "instrument_name") ?? "";
            listed.Add(name);
            Follow(name, currency, Text(instrument, "price_index"));
        }

        if (listed.Count == 0)
            Refused($"it lists no options for {currency}");
        options.DropUnlisted(currency, listed);
    }

    /// <summary>The answer leaves out the channels that were refused.</summary>
    private void ReadJoined(string[] asked, JsonElement joined)
    {
        var refused = asked.Except(Texts(joined)).ToHashSet();
        if (refused.Count == 0)
            return;

        Refused($"it refused {refused.Count} of {asked.Length} channels, such as {refused.First()}");
        options.DropRefused(refused);
    }

    private Fault? ReadNotification(JsonElement parameters, ReadOnlySpan<byte> frame)
    {
        var (channel, data) = (Text(parameters, "channel") ?? "", parameters.GetProperty("data"));
        if (channel.StartsWith(TickerPrefix, StringComparison.Ordinal))
            return ReadTicker(data, frame);
        if (channel.StartsWith(IndexPrefix, StringComparison.Ordinal))
            return ReadIndex(channel[IndexPrefix.Length..], data);

        if (channel.StartsWith(StatePrefix, StringComparison.Ordinal))
            ReadState(channel[StatePrefix.Length..], Text(data, "instrument_name") ?? "", Text(data, "state") ?? "");
        else if (channel == PlatformChannel)
            ReadPlatformState(data);
        else
            return new Fault("unknown channel", Fault.Show(Encoding.UTF8.GetBytes(channel)));
        return null;
    }

    private Fault? ReadTicker(JsonElement data, ReadOnlySpan<byte> frame)
    {
        List<Quote> quotes = [];
        List<QuoteRejection> rejections = [];
        decoder.Decode(frame, quotes, rejections);
        if (rejections is [var rejection, ..])
            return new Fault(rejection.Reason, rejection.Detail);

        var quote = quotes.Find(decoded => decoded.Contract is not null);
        if (feed.Disbelieve(quote.Time) is { } fault)
            return fault;

        options.Quote(Text(data, "instrument_name") ?? "", quote, IsTrading(Text(data, "state")));
        return null;
    }

    private Fault? ReadIndex(string index, JsonElement data)
    {
        var time = DateTimeOffset.FromUnixTimeMilliseconds(data.GetProperty("timestamp").GetInt64());
        double price = data.GetProperty("price").GetDouble();
        if (!(price > 0 && double.IsFinite(price)))
            return new Fault("bad index", $"{price} is not a price above 0");
        if (feed.Disbelieve(time) is { } fault)
            return fault;

        indices.Quote(index, time, price);
        return null;
    }

    private void ReadState(string currency, string name, string state)
    {
        if (state is "delivered" or "archivized" or "terminated")
            options.Drop(name);
        else if (options.Contains(name))
            options.SetTrading(name, IsTrading(state));
        else
            Follow(name, currency, index: null);
    }

    private void ReadPlatformState(JsonElement state)
    {
        if (state.TryGetProperty("maintenance", out var maintenance) && maintenance.GetBoolean())
            throw new FeedException("it is closing for maintenance");
        if (Text(state, "price_index") is { } index && state.TryGetProperty("locked", out var locked))
            indices.SetLock(index, locked.GetBoolean());
    }

    private void Follow(string name, string currency, string? index)
    {
        if (OptionSymbol.Read(name) is not { Scheme: SymbolScheme.Deribit, Root: var root })
        {
            heard.Add(new FeedEvent.BadFrame(Fault.Of("instrument", Encoding.UTF8.GetBytes(name), "an option's name")));
            return;
        }

        // An announcement names no index. That of BTC is btc_usd, and that of SOL_USDC is sol_usdc.
        index ??= (root.Contains('_', StringComparison.Ordinal) ? root : $"{root}_usd").ToLowerInvariant();
        indices.Follow(feed.Conventions.Find(root)?.Underlying ?? root, index);
        options.Follow(name, currency);
    }
}
