using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using System.Threading.Channels;

namespace StreamPricer.Host.Tests.Exchanges;

/// <summary>One client of a <see cref="LoopbackDeribit"/>, held to the documented rules with no allowance for bursts.</summary>
internal sealed class DeribitSession(LoopbackDeribit exchange, WebSocket socket, Action abort)
{
    private static readonly string[] Currencies = ["BTC", "ETH", "USDC", "USDT", "EURR"];

    private static readonly Dictionary<string, TimeSpan> Gaps = new()
    {
        ["public/subscribe"] = TimeSpan.FromSeconds(0.3),
        ["public/get_instruments"] = TimeSpan.FromSeconds(1),
    };

    private readonly Channel<Func<Task>> outbox = Channel.CreateUnbounded<Func<Task>>();
    private readonly ConcurrentDictionary<string, bool> channels = new();
    private volatile bool hasHeartbeat, awaitsTest;

    /// <summary>While set, nothing reaches the client, and the socket stays open.</summary>
    public bool IsSilent { get; set; }

    public bool HasEnded { get; private set; }

    public bool AwaitsTest => awaitsTest;

    public ICollection<string> Channels => channels.Keys;

    public async Task RunAsync()
    {
        var writing = WriteAsync();
        await ReadAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        HasEnded = true;
        outbox.Writer.Complete();
        await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Send(string text) => Send(Encoding.UTF8.GetBytes(text));

    public void Send(byte[] frame, WebSocketMessageType type = WebSocketMessageType.Text)
    {
        if (!IsSilent)
            outbox.Writer.TryWrite(() => socket.SendAsync(frame, type, endOfMessage: true, CancellationToken.None));
    }

    public void Notify(string channel, object data)
    {
        if (channels.ContainsKey(channel))
            SendJson(new { jsonrpc = "2.0", method = "subscription", @params = new { channel, data } });
    }

    /// <summary>Ends the connection with no closing frame.</summary>
    public void Cut() => abort();

    public void Close(int code, string reason) =>
        outbox.Writer.TryWrite(() => socket.CloseOutputAsync((WebSocketCloseStatus)code, reason, CancellationToken.None));

    public void RequestTest()
    {
        Assert.True(hasHeartbeat);
        awaitsTest = true;
        SendJson(new { jsonrpc = "2.0", method = "heartbeat", @params = new { type = "heartbeat" } });
        SendJson(new { jsonrpc = "2.0", method = "heartbeat", @params = new { type = "test_request" } });
    }

    public void EndForTooManyRequests()
    {
        SendJson(new { jsonrpc = "2.0", error = new { code = 10028, message = "too_many_requests" } });
        Close(1000, "");
    }

    private void SendJson(object message) => Send(JsonSerializer.SerializeToUtf8Bytes(message));

    private async Task WriteAsync()
    {
        await foreach (var write in outbox.Reader.ReadAllAsync())
            await write();
    }

    private async Task ReadAsync()
    {
        byte[] buffer = new byte[1 << 20];
        for (int length = 0; ;)
        {
            var piece = await socket.ReceiveAsync(buffer.AsMemory(length), CancellationToken.None);
            if (piece.MessageType == WebSocketMessageType.Close)
                return;
            length += piece.Count;
            if (!piece.EndOfMessage)
                continue;

            lock (exchange.Gate)
                Serve(JsonElement.Parse(buffer.AsSpan(0, length)));
            length = 0;
        }
    }

    private void Serve(JsonElement request)
    {
        var (id, method) = (request.GetProperty("id").GetInt64(), request.GetProperty("method").GetString()!);
        var given = request.GetProperty("params");
        string[] asked = given.TryGetProperty("channels", out var list) ? list.Deserialize<string[]>()! : [];
        if (IsTooSoon(method))
        {
            exchange.Violations.Enqueue($"{method} came too soon");
            EndForTooManyRequests();
        }
        else if (asked.Length > exchange.MaxChannels)
        {
            SendJson(new { jsonrpc = "2.0", error = new { code = -32600, message = "request entity too large" } });
        }
        else if (Result(method, given, asked) is { } result)
        {
            SendJson(new { jsonrpc = "2.0", id, result, usOut = exchange.Now.ToUnixTimeMilliseconds() * 1000 });
            foreach (string channel in asked.Where(channel => channel.StartsWith("ticker.", StringComparison.Ordinal)))
            {
                if (exchange.Book.ContainsKey(channel.Split('.')[1]))
                    Notify(channel, exchange.DataOf(channel.Split('.')[1]));
            }
        }
        else
        {
            exchange.Violations.Enqueue($"{request} is invalid");
            SendJson(new { jsonrpc = "2.0", id, error = new { code = -32602, message = "Invalid params" } });
        }
    }

    private bool IsTooSoon(string method)
    {
        bool isTooSoon = exchange.LastCalls.TryGetValue(method, out long last)
            && Stopwatch.GetElapsedTime(last) < Gaps.GetValueOrDefault(method);
        exchange.LastCalls[method] = Stopwatch.GetTimestamp();
        return isTooSoon;
    }

    private object? Result(string method, JsonElement given, string[] asked)
    {
        switch (method)
        {
            case "public/set_heartbeat" when given.GetProperty("interval").GetInt32() >= 10:
                hasHeartbeat = true;
                return "ok";
            case "public/test":
                awaitsTest = false;
                return new { version = "1.2.26" };
            case "public/status":
                string[] locked = [.. exchange.Locks.Where(index => index.Value).Select(index => index.Key)];
                return new { locked = locked.Length > 0 ? "partial" : "false", locked_indices = locked };
            case "public/get_instruments" when given.GetProperty("currency").GetString() is var currency && Currencies.Contains(currency):
                return exchange.Book.Keys.Where(name => LoopbackDeribit.CurrencyOf(name) == currency)
                    .Concat(given.TryGetProperty("kind", out var kind) && kind.GetString() == "option" ? [] : [$"{currency}-PERPETUAL"])
                    .Select(name => new { instrument_name = name, price_index = LoopbackDeribit.IndexOf(name), is_active = true })
                    .ToArray();
            case "public/subscribe":
                return asked.Where(IsPublic).Where(channel => channels[channel] = true).ToArray();
            case "public/unsubscribe":
                return asked.Where(channel => channels.TryRemove(channel, out _)).ToArray();
            default:
                return null;
        }
    }

    private bool IsPublic(string channel) => channel.Split('.') switch
    {
        ["ticker", var name, "100ms" or "agg2"] => exchange.Book.ContainsKey(name),
        ["instrument", "state", "option", var currency] => Currencies.Contains(currency),
        ["deribit_price_index", _] or ["platform_state"] => true,
        _ => false,
    };
}
