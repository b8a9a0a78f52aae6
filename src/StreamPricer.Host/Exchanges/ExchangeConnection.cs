using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using StreamPricer.Host.Configuration;

namespace StreamPricer.Host.Exchanges;

/// <summary>One websocket to an exchange. It carries a protocol's frames, and gives up on a line that has gone silent.</summary>
internal sealed class ExchangeConnection(Feed feed) : IDisposable
{
    /// <summary>The longest wait for an answer, which queues behind the quotes: so it bounds their delay too.</summary>
    public static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(10);

    /// <summary>An index ticks about once a second. After this long with no price at all, the subscriptions are dead.</summary>
    public static readonly TimeSpan QuietTime = TimeSpan.FromSeconds(30);

    /// <summary>Enough for a name, TCP, TLS and the upgrade across the world, with a lost packet or two.</summary>
    private static readonly TimeSpan OpenTime = TimeSpan.FromSeconds(5);

    /// <summary>How late a paced request may leave while no frames arrive.</summary>
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50);

    private readonly IExchangeProtocol protocol = feed.Exchange.NewProtocol(feed);
    private readonly ClientWebSocket socket = new();
    private FrameReader? frames;
    private Task<Frame>? arriving;
    private long answeredAt, quotedAt;

    /// <summary>Connects if need be, and waits until there is something to report.</summary>
    /// <exception cref="FeedException">The connection could not be made, or has ended.</exception>
    public async Task<IReadOnlyList<FeedEvent>> NextAsync(CancellationToken stop)
    {
        try
        {
            return frames is null ? await OpenAsync(stop) : await ListenAsync(frames, stop);
        }
        catch (Exception failure) when (failure is WebSocketException or OperationCanceledException)
        {
            throw new FeedException(frames is null ? WhyNotOpened(failure) : $"the connection broke ({Innermost(failure)})", failure);
        }
        catch (TimeoutException failure)
        {
            throw new FeedException($"no answer in {Durations.Format(frames is null ? OpenTime : AnswerTime)}", failure);
        }
    }

    public void Dispose() => socket.Dispose();

    private static string Innermost(Exception failure) => failure.GetBaseException().Message.TrimEnd('.');

    private async Task<IReadOnlyList<FeedEvent>> OpenAsync(CancellationToken stop)
    {
        socket.Options.CollectHttpResponseDetails = true;
        if (feed.Url.IsLoopback)
            socket.Options.Proxy = null;
        await socket.ConnectAsync(feed.Url, stop).WaitAsync(OpenTime, stop);
        frames = new FrameReader(socket);
        answeredAt = quotedAt = feed.Clock.GetTimestamp();
        return [new FeedEvent.Opened()];
    }

    private async Task<IReadOnlyList<FeedEvent>> ListenAsync(FrameReader reader, CancellationToken stop)
    {
        var events = new List<FeedEvent>();
        while (events.Count == 0)
        {
            ThrowIfSilent();
            if (protocol.NextRequest() is { } request)
                await socket.SendAsync(request, WebSocketMessageType.Text, endOfMessage: true, stop).WaitAsync(AnswerTime, stop);

            Task arrival = arriving ??= reader.ReadAsync(stop);
            await arrival.WaitAsync(Tick, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (arrival.IsCompleted)
            {
                protocol.Read(await arriving, events);
                arriving = null;
            }
        }

        if (events.Exists(heard => heard is FeedEvent.Answered))
            answeredAt = feed.Clock.GetTimestamp();
        if (events.Exists(heard => heard is FeedEvent.Quoted))
            quotedAt = feed.Clock.GetTimestamp();
        return events;
    }

    private void ThrowIfSilent()
    {
        if (feed.Clock.GetElapsedTime(answeredAt) > AnswerTime)
            throw new TimeoutException();
        if (feed.Clock.GetElapsedTime(quotedAt) > QuietTime)
            throw new FeedException($"it answers, but has sent no price for {Durations.Format(QuietTime)}");
    }

    private string WhyNotOpened(Exception failure) => (failure.GetBaseException(), socket.HttpStatusCode) switch
    {
        (_, not 0 and not HttpStatusCode.SwitchingProtocols and var status) => $"it refused the websocket with HTTP status {(int)status}",
        (SocketException { SocketErrorCode: SocketError.ConnectionRefused }, _) => "the connection was refused",
        (SocketException, _) => $"there is no network, or no such host ({Innermost(failure)})",
        _ => $"the connection could not be made ({Innermost(failure)})",
    };
}
