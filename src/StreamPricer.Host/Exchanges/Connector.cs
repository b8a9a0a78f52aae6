using Akka.Streams;
using Akka.Streams.Dsl;
using Microsoft.Extensions.Logging;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Exchanges;

/// <summary>
/// From an exchange to the quote topic: <see cref="ExchangeSource"/>, then <see cref="QuoteBoard"/>, then <see cref="QuoteRelay"/>.
/// The board parts the two ends, so the exchange is read at its own pace whatever Kafka does.
/// </summary>
internal sealed class Connector : IDisposable
{
    private readonly Feed feed;
    private readonly ILogger log;
    private readonly QuoteBoard board;
    private readonly QuoteRelay relay;
    private readonly Throttle frameWarnings = new();
    private volatile string? obstacle;
    private bool hasOpened, hasSynchronised;

    /// <exception cref="BadInputException">librdkafka refuses a setting.</exception>
    public Connector(Feed feed, Settings settings, ILogger log)
    {
        (this.feed, this.log) = (feed, log);
        obstacle = $"connecting to {feed.Address}";
        board = new QuoteBoard(settings.Pricer);
        Metrics = new ConnectorMetrics(board, () => NotReady is null);
        relay = new QuoteRelay(board, new KafkaClients(settings, log), Metrics);
    }

    /// <summary>Whether to fail if the very first connection cannot be made, for someone who is watching, rather than try again.</summary>
    public bool MustReachAtOnce { get; init; }

    /// <summary>Null while quotes flow from the exchange to Kafka; else why not.</summary>
    public string? NotReady => obstacle ?? relay.Obstacle;

    public ConnectorMetrics Metrics { get; }

    /// <summary>Runs until stopped, waiting out whatever the exchange and Kafka do.</summary>
    /// <exception cref="BadInputException">The exchange lists none of the currencies.</exception>
    /// <exception cref="CommandFailedException">See <see cref="MustReachAtOnce"/>.</exception>
    public async Task RunAsync(CancellationToken stop)
    {
        using var system = PricerSystem.Start();
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task[] ends =
        [
            ExchangeSource.Create(feed, ending.Token).RunForeach(Handle, system.Materializer()),
            relay.RunAsync(ending.Token),
        ];
        var first = await Task.WhenAny(ends);
        await ending.CancelAsync();
        await Task.WhenAll(ends).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        obstacle = "stopping";
        if (!stop.IsCancellationRequested)
            await first;
    }

    public void Dispose()
    {
        Metrics.Dispose();
        relay.Dispose();
    }

    private void Handle(FeedEvent heard)
    {
        board.Apply(heard);
        Metrics.Count(heard);
        switch (heard)
        {
            case FeedEvent.Opened:
                (hasOpened, obstacle) = (true, $"subscribing at {feed.Address}");
                break;
            case FeedEvent.Synchronised:
                (hasSynchronised, obstacle) = (true, null);
                log.Following(board.Options, feed.Address);
                break;
            case FeedEvent.Locked(var underlyings):
                log.LocksChanged(underlyings.Count == 0 ? "none" : string.Join(", ", underlyings.Order(StringComparer.Ordinal)));
                break;
            case FeedEvent.BadFrame(var fault) when frameWarnings.Allows():
                log.FrameSkipped(fault.Reason, fault.Detail);
                break;
            case FeedEvent.Refused(var cause):
                log.RequestRefused(feed.Address, cause);
                break;
            case FeedEvent.Lost(var cause):
                OnLost(cause);
                break;
        }
    }

    private void OnLost(Exception cause)
    {
        string why = cause is FeedException or BadInputException ? cause.Message : cause.ToString();
        if (cause is BadInputException && !hasSynchronised)
            throw new BadInputException($"No quotes from {feed.Address}: {why}.", cause);
        if (MustReachAtOnce && !hasOpened)
            throw new CommandFailedException($"No quotes from {feed.Address}: {why}.", cause);

        obstacle = $"no quotes from {feed.Address}: {why}";
        log.FeedLost(feed.Address, why);
    }
}
