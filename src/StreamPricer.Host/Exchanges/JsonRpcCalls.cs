using System.Text;
using System.Text.Json;
using StreamPricer.Actors.Tapes;

namespace StreamPricer.Host.Exchanges;

/// <summary>A limit on a kind of request. The gap runs from the last one's answer, so no delay on the wire can bunch two.</summary>
internal sealed class Pace(TimeSpan gap, TimeProvider clock)
{
    private long? last;

    public bool IsDue => last is not { } since || clock.GetElapsedTime(since) >= gap;

    public void Restart() => last = clock.GetTimestamp();
}

/// <summary>A JSON-RPC request, and what to do with its result.</summary>
internal sealed record JsonRpcCall(string Method, object Parameters, Action<JsonElement>? OnResult = null)
{
    public Pace? Pace { get; init; }

    /// <summary>Given an error's code and words, says whether it has dealt with it. Any other error ends the connection.</summary>
    public Func<int, string, bool>? OnError { get; init; }
}

/// <summary>
/// JSON-RPC 2.0 with one request out at a time. So an error that has no <c>id</c> still has an owner, and a request that is
/// never answered silences the connection, which ends it.
/// </summary>
internal sealed class JsonRpcCalls
{
    private JsonRpcCall? open;
    private long id;

    public bool IsWaiting => open is not null;

    public byte[] Send(JsonRpcCall call)
    {
        open = call;
        return JsonSerializer.SerializeToUtf8Bytes(new { jsonrpc = "2.0", id = ++id, method = call.Method, @params = call.Parameters });
    }

    /// <returns>False if the message is no answer to the open request.</returns>
    /// <exception cref="FeedException">It is an error that nobody deals with.</exception>
    public bool Receive(JsonElement message)
    {
        bool hasId = message.TryGetProperty("id", out var given) && given.ValueKind != JsonValueKind.Null;
        var call = !hasId || given.GetInt64() == id ? open : null;
        if (message.TryGetProperty("error", out var error))
        {
            int code = error.GetProperty("code").GetInt32();
            string words = $"error {code} {Fault.Show(Encoding.UTF8.GetBytes($"{error.GetProperty("message")}"))}";
            if (call?.OnError?.Invoke(code, words) != true)
                throw new FeedException(call is null ? $"it sent {words}" : $"it refused {call.Method} with {words}");
        }
        else if (hasId && call is not null)
        {
            var result = message.GetProperty("result");
            call.OnResult?.Invoke(result);
        }
        else
        {
            return false;
        }

        call.Pace?.Restart();
        open = null;
        return true;
    }
}
