using Microsoft.Extensions.Logging.Abstractions;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Tests.Rig;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests.Service;

/// <summary>Topics that are made anew, deleted or missing, and underlyings that change their partition.</summary>
public sealed class ChangingTopicTests : IDisposable
{
    private readonly TestCluster cluster = TestCluster.Embedded();
    private readonly Subscriber subscriber;
    private readonly Market market;

    public ChangingTopicTests() => (subscriber, market) = (new Subscriber(cluster), new Market(cluster, underlyings: 1));

    public void Dispose()
    {
        subscriber.Dispose();
        cluster.Dispose();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task QuoteTopicMadeAnewAndLongerThanBefore_IsReadWholeIntoNewBooks(bool whileRunning)
    {
        await using var first = await LocalPricer.StartAsync(cluster.Settings);
        await market.StepAsync(3);
        await Undisturbed.ConfirmAsync(cluster, market, subscriber);
        if (!whileRunning)
            await first.StopAsync();

        cluster.RemakeQuoteTopic();
        var anew = new Market(cluster, underlyings: 1, seed: 2);
        await anew.StepAsync(5);
        await using var second = whileRunning ? null : new LocalPricer(cluster.Settings);

        await Undisturbed.ConfirmAsync(cluster, anew, subscriber);
        await (second ?? first).Log.WaitForAsync("TopicMadeAnew");
    }

    [Fact]
    public async Task UnderlyingThatChangesPartition_TakesItsBookAlongAndItsOldOneRetires()
    {
        await using (var first = await LocalPricer.StartAsync(cluster.Settings))
        {
            await market.StepAsync(3);
            await Undisturbed.ConfirmAsync(cluster, market, subscriber);

            market.Moved["INDEX"] = 3;
            await market.StepAsync(3);

            await Undisturbed.ConfirmAsync(cluster, market, subscriber);
            Assert.Equal(0, (await first.Log.WaitForAsync("Retired")).GetProperty("partition").GetInt32());
        }

        long before = subscriber.Latest["INDEX"].Sequence;
        await using var second = await LocalPricer.StartAsync(cluster.Settings);
        await subscriber.WaitForAsync("INDEX", update => update.Sequence > before);
        await Undisturbed.ConfirmAsync(cluster, market, subscriber);
        Assert.Equal(3, subscriber.Latest["INDEX"].Source?.Partition);
        Assert.Empty(subscriber.Faults);
    }

    [Fact]
    public async Task UnderlyingThatChangedPartitionWhileNobodyRan_EndsWithItsLiveBookOnTop()
    {
        market.Moved["INDEX"] = 3;
        await using (await LocalPricer.StartAsync(cluster.Settings))
        {
            await market.StepAsync(3);
            await Undisturbed.ConfirmAsync(cluster, market, subscriber);
        }

        await market.StepAsync();
        await Task.Delay(5);
        market.Moved["INDEX"] = 0;
        await market.StepAsync(3);
        await using var second = new LocalPricer(cluster.Settings);

        await Undisturbed.ConfirmAsync(cluster, market, subscriber);
        Assert.Equal(0, subscriber.Latest["INDEX"].Source?.Partition);
    }

    [Fact]
    public async Task PartitionsThatAppearUnderARunningPricer_AreReadAndCheckpointed()
    {
        // The embedded broker cannot grow a topic. It can make one anew and larger, which leaves the clients as far behind.
        await using var pricer = await LocalPricer.StartAsync(cluster.Settings);
        cluster.Broker.DeleteTopic(cluster.Settings.Topics.Checkpoints);
        cluster.Broker.CreateTopic(cluster.Settings.Topics.Checkpoints, partitions: 6);
        cluster.RemakeQuoteTopic(partitions: 6);

        market.Moved["INDEX"] = 5;
        await market.StepAsync();

        await subscriber.WaitForAsync("INDEX", update => update.Source?.Partition == 5);
        Assert.Contains(cluster.ReadAll(cluster.Settings.Topics.Checkpoints), record => record.Partition == 5);
    }

    [Fact]
    public async Task MistypedTopic_IsNamedAndNotCreatedByAReader()
    {
        var log = new LogLines();
        using var stop = new CancellationTokenSource();
        var mistyped = cluster.Settings with { Topics = new() { Surfaces = "vol-surfeces" } };
        using var logs = Logs.Create(mistyped.Log, log);
        var watching = Task.Run(() => SurfaceConsumer.Follow(mistyped, logs.CreateLogger("watch"), stop.Token).Count());

        string? cause = (await log.WaitForAsync("WaitingForKafka")).GetProperty("cause").GetString();
        await stop.CancelAsync();

        Assert.Equal(0, await watching);
        Assert.StartsWith("the topic vol-surfeces does not exist", cause, StringComparison.Ordinal);
        Assert.DoesNotContain("vol-surfeces", cluster.TopicNames());
    }

    [Fact]
    public async Task TopicDeletedUnderARunningPricer_IsMissedAndNotCreatedAgain()
    {
        await using var pricer = await LocalPricer.StartAsync(cluster.Settings);

        cluster.Broker.DeleteTopic(cluster.Settings.Topics.Quotes);

        await Eventually.TrueAsync(
            () => pricer.Service.NotReady?.Contains("option-quotes does not exist", StringComparison.Ordinal) == true, "it was missed");
        Assert.DoesNotContain(cluster.Settings.Topics.Quotes, cluster.TopicNames());
    }

    [Fact]
    public async Task EmbeddedBrokerThatAnotherProgramStarted_WithNoTopicsAndNoController_Serves()
    {
        cluster.Broker.NameController(0);
        cluster.Broker.DeleteTopic(cluster.Settings.Topics.Greeks);
        cluster.Broker.DeleteTopic(cluster.Settings.Topics.Quotes);
        using (var producer = new QuoteProducer(cluster.Settings, NullLogger.Instance))
        {
            producer.Send([new Quote(Market.Open, "A", null, 99, 101)], CancellationToken.None);
            producer.Flush(CancellationToken.None);
        }

        await using var pricer = await LocalPricer.StartAsync(cluster.Settings);

        await subscriber.WaitForAsync("A", update => update.Surface.Status == SurfaceStatus.Empty);
        Assert.Contains(cluster.Settings.Topics.Greeks, cluster.TopicNames());
    }
}
