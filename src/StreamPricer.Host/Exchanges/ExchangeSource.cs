using Akka;
using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.Util;

namespace StreamPricer.Host.Exchanges;

/// <summary>An exchange's events without end: one connection after another, each closed by a <see cref="FeedEvent.Lost"/>.</summary>
internal static class ExchangeSource
{
    /// <summary>Keeps the connectors that one outage dropped from returning together.</summary>
    private const double Jitter = 0.2;

    private const int Unlimited = -1;

    /// <summary>No shorter than any limit on requests, which outlasts a connection.</summary>
    private static readonly TimeSpan FirstWait = TimeSpan.FromSeconds(1);

    /// <summary>A longer wait would spare the exchange little, and prolong a stale surface.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(16);

    /// <summary>A connection that lasted this long was a good one, and the next wait is the shortest again.</summary>
    private static readonly TimeSpan Steady = TimeSpan.FromSeconds(30);

    public static Source<FeedEvent, NotUsed> Create(Feed feed, CancellationToken stop)
    {
        var backOff = RestartSettings.Create(FirstWait, LongestWait, Jitter).WithMaxRestarts(Unlimited, Steady);
        return RestartSource.WithBackoff(() => Connection(feed, stop), backOff)
            .Where(_ => !stop.IsCancellationRequested)
            .Via(stop.AsFlow<FeedEvent>(cancelGracefully: true));
    }

    private static Source<FeedEvent, NotUsed> Connection(Feed feed, CancellationToken stop) => Source
        .UnfoldResourceAsync(
            () => Task.FromResult(new ExchangeConnection(feed)),
            async connection => Option<IReadOnlyList<FeedEvent>>.Create(await connection.NextAsync(stop)),
            connection =>
            {
                connection.Dispose();
                return Task.FromResult(Done.Instance);
            })
        .SelectMany(events => events)
        .Recover(failure => new FeedEvent.Lost(failure is AggregateException { InnerException: { } cause } ? cause : failure));
}
