using Confluent.Kafka;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Tests.Rig;

namespace StreamPricer.Chaos;

/// <summary>The things that can go wrong. Each mends what it broke before it returns, and leaves the pricers to recover.</summary>
internal sealed class FaultDeck(TestCluster cluster, Fleet fleet, Market market, Random random)
{
    public const int Brokers = 3;

    private const int MostPricers = 3;

    private EmbeddedBroker Broker => cluster.Broker;

    public (string Name, Func<Task> Strike) Draw()
    {
        (string, Func<Task>)[] faults =
        [
            ("kill -9", () => ReplaceAsync(gently: false)),
            ("SIGTERM", () => ReplaceAsync(gently: true)),
            ("member joins or dies", ResizeAsync),
            ("process frozen", FreezeAsync),
            ("all brokers down", () => ForAWhileAsync(() => Broker.TakeDown(), () => Broker.BringUp())),
            ("one broker down", () => ForAWhileAsync(() => Broker.TakeDown(AnyBroker()), () => Broker.BringUp())),
            ("slow broker", () => ForAWhileAsync(
                () => Broker.Delay(TimeSpan.FromMilliseconds(300), AnyBroker()), () => Broker.Delay(TimeSpan.Zero))),
            ("leaders move", MoveLeadersAsync),
            ("produce errors", () => FailAsync(
                EmbeddedBroker.Request.Produce, ErrorCode.NotEnoughReplicas, ErrorCode.TopicAuthorizationFailed,
                ErrorCode.ClusterAuthorizationFailed)),
            ("fetch errors", () => FailAsync(EmbeddedBroker.Request.Fetch, ErrorCode.NotLeaderForPartition, ErrorCode.RequestTimedOut)),
            ("commit errors", () => FailAsync(
                EmbeddedBroker.Request.OffsetCommit, ErrorCode.RebalanceInProgress, ErrorCode.UnknownMemberId)),
            ("poison message", PoisonAsync),
            ("underlying changes partition", MoveUnderlyingAsync),
        ];
        return faults[random.Next(faults.Length)];
    }

    private int AnyBroker() => random.Next(1, Brokers + 1);

    // Some of these outlast the session timeout, and some do not.
    private async Task ForAWhileAsync(Action start, Action end)
    {
        start();
        await Task.Delay(random.Next(200, 5000));
        end();
    }

    private async Task ReplaceAsync(bool gently)
    {
        await fleet.RemoveAsync(gently);
        fleet.Add();
    }

    private async Task ResizeAsync()
    {
        if (fleet.Count == 1 || (random.Next(2) == 0 && fleet.Count < MostPricers))
            fleet.Add();
        else
            await fleet.RemoveAsync(gently: false);
    }

    private Task FreezeAsync()
    {
        var pricer = fleet.Any();
        return ForAWhileAsync(pricer.Freeze, pricer.Thaw);
    }

    private Task MoveLeadersAsync()
    {
        foreach (string topic in cluster.Settings.Topics.All)
            Broker.MoveLeader(topic, random.Next(TestCluster.Partitions), AnyBroker());
        return Task.CompletedTask;
    }

    // The step under way may have sent its quotes already, so only the one after it is sure to take the new way.
    private async Task MoveUnderlyingAsync()
    {
        market.Moved[market.Underlyings[random.Next(market.Underlyings.Count)]] = random.Next(TestCluster.Partitions);
        var before = market.Time;
        await Eventually.TrueAsync(() => market.Time > before, "the market moved");
    }

    private Task FailAsync(EmbeddedBroker.Request request, params ErrorCode[] errors)
    {
        Broker.FailNext(request, errors[random.Next(errors.Length)], random.Next(1, 8));
        return Task.CompletedTask;
    }

    private async Task PoisonAsync()
    {
        byte[] noise = new byte[random.Next(2000)];
        random.NextBytes(noise);
        await cluster.ProduceAsync(random.Next(TestCluster.Partitions), null, noise);
    }
}
