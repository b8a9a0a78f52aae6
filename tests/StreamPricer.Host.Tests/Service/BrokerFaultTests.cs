using Confluent.Kafka;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Tests.Rig;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests.Service;

/// <summary>Brokers that go away, move their leaders, refuse requests and forget records.</summary>
public sealed class BrokerFaultTests : IDisposable
{
    private readonly TestCluster cluster = TestCluster.Embedded(brokers: 3);
    private readonly Subscriber subscriber;
    private readonly Market market;

    public BrokerFaultTests() => (subscriber, market) = (new Subscriber(cluster), new Market(cluster));

    public void Dispose()
    {
        subscriber.Dispose();
        cluster.Dispose();
    }

    [Fact]
    public async Task OutageAtTheStartAndMidway_IsWaitedOutAndSaid()
    {
        await market.StepAsync(3);
        cluster.Broker.TakeDown();
        await using var pricer = new LocalPricer(cluster.Settings);
        await pricer.Log.WaitForAsync("WaitingForKafka");
        Assert.StartsWith("waiting for Kafka", pricer.Service.NotReady, StringComparison.Ordinal);
        cluster.Broker.BringUp();
        await market.StepDuringAsync(pricer.ReadyAsync());

        await market.StepAsync(3);
        cluster.Broker.TakeDown();
        await Eventually.TrueAsync(
            () => pricer.Service.NotReady?.StartsWith("waiting for Kafka", StringComparison.Ordinal) == true, "it noticed");
        await pricer.Log.WaitForAsync("PartitionLost");
        cluster.Broker.BringUp();
        await market.StepAsync(3);

        await pricer.ReadyAsync();
        await ConfirmAsync();
    }

    [Fact]
    public async Task LeaderChanges_LoseNothing()
    {
        await using var pricer = await LocalPricer.StartAsync(cluster.Settings);
        for (int round = 0; round < 3; round++)
        {
            var stepping = market.StepAsync(4);
            foreach (string topic in cluster.Settings.Topics.All)
            {
                for (int partition = 0; partition < TestCluster.Partitions; partition++)
                    cluster.Broker.MoveLeader(topic, partition, 1 + ((partition + round + 1) % 3));
            }

            await stepping;
        }

        await ConfirmAsync();
    }

    [Fact]
    public async Task LeaderChange_LeavesItReady()
    {
        await using var pricer = await LocalPricer.StartAsync(cluster.Settings);

        cluster.Broker.FailNext(EmbeddedBroker.Request.ListOffsets, ErrorCode.NotLeaderForPartition, 3);

        for (int look = 0; look < 30; look++)
        {
            await Task.Delay(100);
            Assert.Null(pricer.Service.NotReady);
        }
    }

    [Fact]
    public async Task NewerGroupProtocolOnOlderBrokers_IsSaidToNeedKafka4()
    {
        cluster.Broker.Limit(EmbeddedBroker.Request.ConsumerGroupHeartbeat, newestVersion: null);
        var consumer = new Dictionary<string, string> { ["group.protocol"] = "consumer" };

        await using var pricer = new LocalPricer(cluster.Settings with { Consumer = consumer });

        Assert.Contains("45 s", $"{await pricer.Log.WaitForAsync("NewerGroupProtocol")}", StringComparison.Ordinal);
        await Eventually.TrueAsync(() => pricer.Service.NotReady?.Contains("Kafka 4.0", StringComparison.Ordinal) == true, "it said why");
    }

    [Fact]
    public async Task SurfaceTooLargeForItsTopic_LeavesNoOlderOneStanding()
    {
        await using (await LocalPricer.StartAsync(cluster.Settings))
        {
            await market.StepAsync();
            await ConfirmAsync();
        }

        await market.StepAsync();
        var limit = new Dictionary<string, string> { ["message.max.bytes"] = $"{subscriber.Latest["INDEX"].ToJson().Length * 3 / 4}" };
        await using var pricer = new LocalPricer(cluster.Settings with { Producer = limit, Group = "strict" });

        var surface = (await subscriber.WaitForAsync("INDEX", update => update.Surface.Time == market.Time)).Surface;
        Assert.Equal(SurfaceStatus.Empty, surface.Status);
        Assert.Contains("vol-surfaces (Broker: Message size too large)", surface.Reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(ErrorCode.NotEnoughReplicas)]
    [InlineData(ErrorCode.TopicAuthorizationFailed)]
    [InlineData(ErrorCode.ClusterAuthorizationFailed)]
    public async Task ProduceErrors_PassingOrFatal_DelayTheLastSurfaceAndLoseNothing(ErrorCode error)
    {
        // The quotes are in before the errors start, so that every error meets the pricer.
        await market.StepAsync(5);
        cluster.Broker.FailNext(EmbeddedBroker.Request.OffsetCommit, ErrorCode.RebalanceInProgress, 2);
        cluster.Broker.FailNext(EmbeddedBroker.Request.Produce, error, 4);

        await using var pricer =
            new LocalPricer(cluster.Settings, new OnFirstSurface(() => cluster.Broker.FailNext(EmbeddedBroker.Request.Produce, error, 8)));

        await ConfirmAsync();
        await pricer.ReadyAsync();
    }

    [Fact]
    public async Task QuietUnderlyingBesideABusyOne_IsRestoredAfterItsQuotesAndOldCheckpointsAreGone()
    {
        await using (var first = await LocalPricer.StartAsync(cluster.Settings))
        {
            await market.StepAsync();
            Quote[] quiet =
                [.. market.Sent.Where(quote => quote.Underlying == "INDEX").Select(quote => quote with { Underlying = "QUIET" })];
            await cluster.ProduceAsync(0, "QUIET", Market.Json(quiet));
            await market.StepAsync(5);
            await ConfirmAsync();
            await market.StepAsync(5);
            await ConfirmAsync();
        }

        var before = subscriber.Latest["QUIET"];
        Forget(cluster.Settings.Topics.Quotes, keep: 0);
        Forget(cluster.Settings.Topics.Checkpoints, keep: 2);
        await using var second = new LocalPricer(cluster.Settings);

        var after = await subscriber.WaitForAsync("QUIET", update => update.Sequence > before.Sequence);
        Assert.Equal(
            (before.Surface.Status, before.Surface.Fit.Quotes, before.Source),
            (after.Surface.Status, after.Surface.Fit.Quotes, after.Source));
        Assert.Empty(second.Log.Events("RecordsLost", "CheckpointMissing"));
    }

    [Fact]
    public async Task RecordsLostToRetention_AreReportedAndMarkOnlyThatPartitionsBooks()
    {
        await using (var first = await LocalPricer.StartAsync(cluster.Settings))
        {
            await market.StepAsync(2);
            await ConfirmAsync();
        }

        await market.StepAsync(5);
        Forget(cluster.Settings.Topics.Quotes, keep: 1);
        await using var second = new LocalPricer(cluster.Settings);

        var lost = await second.Log.WaitForAsync("RecordsLost");
        var touched = await subscriber.WaitForAsync("INDEX", update => update.Surface.Time == market.Time);
        var spared = await subscriber.WaitForAsync("STOCK", update => update.Surface.Time == market.Time);
        Assert.Equal((2, 5), (lost.GetProperty("from").GetInt32(), lost.GetProperty("to").GetInt32()));
        Assert.Equal(SurfaceStatus.Degraded, touched.Surface.Status);
        Assert.StartsWith("quotes may be missing", touched.Surface.Reason, StringComparison.Ordinal);
        Assert.DoesNotContain("quotes may be missing", spared.Surface.Reason ?? "", StringComparison.Ordinal);
    }

    [Fact]
    public async Task LostCheckpoints_AreMadeUpForFromTheQuotes()
    {
        await using (var first = await LocalPricer.StartAsync(cluster.Settings))
        {
            await market.StepAsync(5);
            await ConfirmAsync();
        }

        Forget(cluster.Settings.Topics.Checkpoints, keep: 1);
        await market.StepAsync();
        await using var second = new LocalPricer(cluster.Settings);

        await ConfirmAsync();
        Assert.Contains(
            "missing or damaged",
            (await second.Log.WaitForAsync("CheckpointMissing")).GetProperty("cause").GetString(),
            StringComparison.Ordinal);
    }

    private void Forget(string topic, int keep)
    {
        using var reader = cluster.Clients.Reader();
        cluster.Broker.DeleteRecords(
            topic, 0, reader.QueryWatermarkOffsets(new TopicPartition(topic, 0), TimeSpan.FromMinutes(1)).High - keep);
    }

    private async Task ConfirmAsync()
    {
        await Undisturbed.ConfirmAsync(cluster, market, subscriber);
        Assert.Empty(subscriber.Faults);
    }

    private sealed class OnFirstSurface(Action action) : Actors.Pricing.IPricerObserver
    {
        private Action? pending = action;

        public void OnSurface(Actors.Pricing.SurfaceUpdate update) => Interlocked.Exchange(ref pending, null)?.Invoke();
    }
}
