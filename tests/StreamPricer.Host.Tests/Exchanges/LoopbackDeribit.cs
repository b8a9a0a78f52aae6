using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Tests.Exchanges;

/// <summary>An option's book at the exchange.</summary>
internal sealed record Ticker(double Bid, double Ask, DateTimeOffset Time, string State = "open");

/// <summary>Deribit's market on a loopback websocket. <see cref="DeribitSession"/> keeps the protocol's rules.</summary>
internal sealed class LoopbackDeribit : IAsyncDisposable
{
    private readonly WebApplication application;
    private readonly ConcurrentDictionary<string, double> indices = new();
    private readonly ConcurrentQueue<DeribitSession> sessions = new();
    private readonly Timer indexTicks;

    private LoopbackDeribit()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        application = builder.Build();
        application.UseWebSockets().Run(ServeAsync);
        indexTicks = new Timer(_ => TickIndices(), null, 0, 500);
    }

    public Uri Url => new($"ws://127.0.0.1:{new Uri(application.Urls.Single()).Port}/ws/api/v2");

    /// <summary>Held while the book changes or is read for a client, so that an option's frames keep their order.</summary>
    public Lock Gate { get; } = new();

    public ConcurrentDictionary<string, Ticker> Book { get; } = new();

    public ConcurrentDictionary<string, bool> Locks { get; } = new();

    /// <summary>The rules that clients have broken.</summary>
    public ConcurrentQueue<string> Violations { get; } = new();

    /// <summary>When each limited method was last called. Limits go by the client's address, so they outlast a connection.</summary>
    public ConcurrentDictionary<string, long> LastCalls { get; } = new();

    /// <summary>How far the exchange's clock is ahead of ours.</summary>
    public TimeSpan Offset { get; set; }

    public DateTimeOffset Now => DateTimeOffset.UtcNow + Offset;

    public int MaxChannels { get; set; } = 500;

    /// <summary>A status with which to refuse every new websocket.</summary>
    public int? RefusesWith { get; set; }

    public int Connections => sessions.Count;

    public DeribitSession Session => sessions.Last();

    public static async Task<LoopbackDeribit> StartAsync()
    {
        var exchange = new LoopbackDeribit();
        await exchange.application.StartAsync();
        return exchange;
    }

    public static string NameOf(string root, OptionContract option) => string.Join(
        '-',
        root,
        option.Expiry.ToString("dMMMyy", CultureInfo.InvariantCulture).ToUpperInvariant(),
        option.Strike.ToString(CultureInfo.InvariantCulture).Replace('.', 'd'),
        option.Type == OptionType.Call ? "C" : "P");

    public static string CurrencyOf(string name) => name.Split('-')[0].Split('_')[^1];

    public static string IndexOf(string name) =>
        (name.Split('-')[0] is var root && root.Contains('_') ? root : $"{root}_usd").ToLowerInvariant();

    /// <summary>Takes another market's quotes as those of <paramref name="root"/>.</summary>
    public void Quote(string root, IEnumerable<Quote> quotes)
    {
        foreach (var quote in quotes)
        {
            if (quote.Contract is { } option)
                Quote(NameOf(root, option), new Ticker(quote.Bid, quote.Ask, Now));
            else
                indices[IndexOf(root)] = (quote.Bid + quote.Ask) / 2;
        }
    }

    /// <summary>Sets an option's book, and announces the option if it is new or its state has changed.</summary>
    public void Quote(string name, Ticker ticker)
    {
        lock (Gate)
        {
            bool isNews = Book.GetValueOrDefault(name)?.State != ticker.State;
            Book[name] = ticker;
            if (isNews)
                Announce(name, ticker.State);
            Publish($"ticker.{name}.100ms", DataOf(name));
        }
    }

    public void Deliver(string name)
    {
        Book.TryRemove(name, out _);
        Announce(name, "delivered");
    }

    public void SetIndex(string index, double price) => indices[index] = price;

    public void SetLock(string index, bool locked)
    {
        Locks[index] = locked;
        Publish("platform_state", new { price_index = index, locked });
    }

    public object DataOf(string name)
    {
        var ticker = Book[name];
        return new
        {
            timestamp = ticker.Time.ToUnixTimeMilliseconds(),
            state = ticker.State,
            instrument_name = name,
            index_price = indices.GetValueOrDefault(IndexOf(name)),
            best_bid_price = ticker.Bid > 0 ? ticker.Bid : (double?)null,
            best_ask_price = ticker.Ask,
        };
    }

    public void Publish(string channel, object data)
    {
        foreach (var session in sessions)
            session.Notify(channel, data);
    }

    public async ValueTask DisposeAsync()
    {
        await indexTicks.DisposeAsync();
        await application.StopAsync(new CancellationToken(canceled: true));
        await application.DisposeAsync();
    }

    private void Announce(string name, string state) => Publish(
        $"instrument.state.option.{CurrencyOf(name)}", new { timestamp = Now.ToUnixTimeMilliseconds(), state, instrument_name = name });

    private void TickIndices()
    {
        foreach (var (index, price) in indices)
            Publish($"deribit_price_index.{index}", new { timestamp = Now.ToUnixTimeMilliseconds(), price, index_name = index });
    }

    private async Task ServeAsync(HttpContext context)
    {
        if (RefusesWith is { } status)
        {
            context.Response.StatusCode = status;
            return;
        }

        using var socket = await context.WebSockets.AcceptWebSocketAsync();
        var session = new DeribitSession(this, socket, context.Abort);
        sessions.Enqueue(session);
        await session.RunAsync();
    }
}
