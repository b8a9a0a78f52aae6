using Akka.Actor;
using Confluent.Kafka;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Partitions;
using StreamPricer.Host.Service;
using StreamPricer.Host.Tests.Rig;

namespace StreamPricer.Host.Tests.Service;

/// <summary>Lag and readiness, on a cluster that has transactions and elections.</summary>
public sealed class ClusterWatchTests : IDisposable
{
    private readonly OnePartition cluster = new();
    private readonly Dictionary<int, long> lag = [];
    private readonly LogLines log = new();
    private readonly ClusterWatch watch;
    private readonly PartitionCursor cursor = new(0, new PartitionStart(100, 100, HasGap: false), ActorRefs.Nobody, long.MaxValue);
    private Readiness readiness;
    private DateTimeOffset now = Market.Open;

    public ClusterWatchTests()
    {
        watch = new ClusterWatch(cluster, new TopicLayouts(cluster, new TopicSettings()), "option-quotes", lag);
        readiness = NewReadiness(usesNewerProtocol: false);
        readiness.OnMembership(isMember: true);
    }

    public void Dispose() => log.Dispose();

    [Fact]
    public async Task TransactionLeftOpen_ShowsAsLagAndThenAsNotReady()
    {
        cluster.End = 140;

        await LookAsync(seconds: 1);
        Assert.Equal((40, null), (lag[0], readiness.NotReady));
        await LookAsync(seconds: 7);
        Assert.Contains("past offset 100, where a producer's transaction is open", readiness.NotReady, StringComparison.Ordinal);
        Assert.Single(log.Events("NotReady"));

        cluster.Stable = 140;
        await LookAsync(seconds: 1);
        Assert.Null(readiness.NotReady);
    }

    [Fact]
    public async Task ProducerThatIsAlwaysInSomeTransaction_IsNoTrouble()
    {
        for (int second = 0; second < 20; second++)
        {
            (cluster.Stable, cluster.End) = (cluster.End, cluster.End + 10);
            await LookAsync(seconds: 1);
            Assert.Null(readiness.NotReady);
        }
    }

    [Fact]
    public async Task PartitionWithoutALeader_CountsOnlyIfItLasts()
    {
        cluster.HasLeader = false;
        await LookAsync(seconds: 4);
        Assert.Null(readiness.NotReady);

        await LookAsync(seconds: 2);
        Assert.Equal("waiting for Kafka: no leader answers for partition 0 of option-quotes", readiness.NotReady);

        cluster.HasLeader = true;
        await LookAsync(seconds: 1);
        Assert.Null(readiness.NotReady);
        Assert.Single(log.Events("Reconnected"));
    }

    [Fact]
    public async Task NewerGroupProtocolThatNobodyAnswers_IsNamed()
    {
        readiness = NewReadiness(usesNewerProtocol: true);

        await LookAsync(seconds: 10);
        Assert.Empty(log.Events("NotReady"));
        await LookAsync(seconds: 10);

        Assert.Contains("before Kafka 4.0", $"{Assert.Single(log.Events("NotReady"))}", StringComparison.Ordinal);
    }

    private Readiness NewReadiness(bool usesNewerProtocol) =>
        new("group", usesNewerProtocol, Logs.Create(new LogSettings { Format = LogFormat.Json }, log).CreateLogger("service"));

    private async Task LookAsync(int seconds)
    {
        for (int look = 0; look < seconds; look++)
            readiness.OnLook((await watch.LookAsync([cursor])).Trouble, now, now += ClusterWatch.Interval);
    }

    private sealed class OnePartition : ICluster
    {
        public long Stable { get; set; } = 100;

        public long End { get; set; } = 100;

        public bool HasLeader { get; set; } = true;

        public Task<int> PartitionsAsync(string topic) => Task.FromResult(1);

        // The controller is away throughout, which does not concern a running pricer.
        public Task<string?> TopicIdAsync(string topic) => Task.FromException<string?>(new KafkaException(ErrorCode.Local_TimedOut));

        public Task<IReadOnlyDictionary<int, long>> OffsetsAsync(string topic, IReadOnlyCollection<int> partitions, LogEdge edge) =>
            Task.FromResult<IReadOnlyDictionary<int, long>>(
                partitions.Where(_ => HasLeader).ToDictionary(partition => partition, _ => edge == LogEdge.End ? End : Stable));
    }
}
