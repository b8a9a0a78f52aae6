using Akka.Actor;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using Confluent.Kafka;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Checkpoints;
using StreamPricer.Host.Partitions;
using StreamPricer.Host.Tests.Rig;
using static StreamPricer.Host.Partitions.PartitionStage;
using static StreamPricer.Host.Tests.Partitions.FakePorts;

namespace StreamPricer.Host.Tests.Partitions;

/// <summary>The test actor is the graph, and a probe is the supervisor.</summary>
public sealed class PartitionActorTests : TestKit
{
    private static readonly KafkaException Outage = new(ErrorCode.Local_TimedOut);
    private static readonly Survey NoOthers = new([]);

    private readonly FakePorts fake;
    private readonly TestProbe parent;
    private readonly IActorRef actor;
    private PartitionCursor cursor = null!;
    private OpenPartition opened = null!;

    public PartitionActorTests()
        : base("akka.loglevel = OFF\nakka.test.single-expect-default = 60s")
    {
        (fake, parent) = (new FakePorts(TestActor), CreateTestProbe());
        var restarting = new OneForOneStrategy(_ => Directive.Restart);
        actor = parent.Watch(parent.ChildActorOf(Props.Create<PartitionActor>(0, fake.Ports), restarting));
    }

    [Fact]
    public async Task Restoring_WaitsOutAnOutageAndThenReadsOnFromTheCheckpoint()
    {
        await fake.Finds.FailAsync(Outage);
        await AdvanceAfterAsync("WaitingForKafka", PartitionActor.RetryInterval);

        await OpenAsync(Found(end: 50, new Restored(Manifest(30, 700), new SavedPartition([Book("A", 0, 29)]), Sequence: 900)));

        Assert.Equal((30, 900, "A"), (cursor.Next, opened.Sequence!.Last, opened.Saved.Books[0].Underlying));
    }

    [Fact]
    public async Task Restoring_GivenUp_EndsWithNothingToSave()
    {
        await fake.Finds.NextAsync();

        actor.Tell(new GiveUp(Lost: false));

        await EndedAsync();
        await NothingMoreAsync();
    }

    [Fact]
    public async Task CatchingUp_KeepsCheckpointsButNeitherClaimsNorPublishes()
    {
        await OpenAsync(Found(end: 50));
        cursor.MoveTo(49, 0, atEnd: false);
        actor.Tell(new Surveyed(NoOthers, FollowsClaim: true));

        actor.Tell(new ReadMuch());
        await SaveAsync();

        Assert.Equal(49, (await fake.CommitAsync()).Offset);
        Assert.False((await parent.ExpectMsgAsync<Checkpointed>()).IsClaim);
        await NothingMoreAsync();
    }

    [Fact]
    public async Task Claiming_PublishesOnlyAfterItsCommitAndASurveyThatFollowsIt()
    {
        await OpenAsync(Found(end: 50));
        cursor.MoveTo(50, 0, atEnd: false);
        await EnteredAsync(Claiming);
        await SaveAsync();
        await fake.Commits.FailAsync(new KafkaException(ErrorCode.RebalanceInProgress));
        await AdvanceAfterAsync("CheckpointFailed", PartitionActor.RetryInterval);
        await SaveAsync();
        Assert.Equal(0, opened.Sequence!.Last);

        var claim = await fake.CommitAsync();
        Assert.True((await parent.ExpectMsgAsync<Checkpointed>()).IsClaim);
        actor.Tell(new Surveyed(NoOthers, FollowsClaim: false));
        await NothingMoreAsync();
        actor.Tell(new Surveyed(NoOthers, FollowsClaim: true));

        await ExpectMsgAsync<MarkRivals>();
        await ExpectMsgAsync<StartPublishing>();
        await EnteredAsync(Publishing);
        long microseconds = 1000 * fake.Clock.GetUtcNow().ToUnixTimeMilliseconds();
        Assert.Equal((microseconds, microseconds + PartitionLedger.SequenceReserve), (opened.Sequence.Last, claim.Sequence));
        Assert.Equal("first", claim.TopicId);
    }

    [Fact]
    public async Task Claiming_DoesNotCountACheckpointBegunBeforeItCaughtUp()
    {
        await OpenAsync(Found(end: 50));
        actor.Tell(new ReadMuch());
        await SaveAsync();
        cursor.MoveTo(50, 0, atEnd: false);
        await EnteredAsync(Claiming);

        await fake.CommitAsync();
        await SaveAsync();
        await fake.CommitAsync();

        Assert.False((await parent.ExpectMsgAsync<Checkpointed>()).IsClaim);
        Assert.True((await parent.ExpectMsgAsync<Checkpointed>()).IsClaim);
    }

    [Theory]
    [InlineData(true, 5)]
    [InlineData(false, 60)]
    public async Task Publishing_SavesAtItsIntervalWhileQuotesComeAndElseEveryMinute(bool quotesCome, int seconds)
    {
        await PublishAsync();
        if (quotesCome)
            cursor.MoveTo(1, 0, atEnd: false);

        await AdvanceAsync(TimeSpan.FromSeconds(seconds - 1));
        await NothingMoreAsync();
        await AdvanceAsync(Interval);

        await ExpectMsgAsync<SaveBooks>();
    }

    [Fact]
    public async Task Publishing_AbsorbsAndOutranksANewcomersOldBookBeforeLettingItOut()
    {
        const long farAhead = 1L << 52;
        await PublishAsync();
        var old = Manifest(8, farAhead, ("A", new BookTrace(Market.Open.AddDays(-1), Partitions: 1, Market.Open, Offset: 7)));
        actor.Tell(new Surveyed(new Survey([new(1, old)]), FollowsClaim: false));
        Assert.True((await ExpectMsgAsync<MarkRivals>()).IsUnreviewed("A"));

        actor.Tell(new UnderlyingArrived(0, "A"));
        await SaveAsync(Book("A", heardSecond: 1, offset: 0));
        await fake.CommitAsync();
        await fake.Opens.AnswerAsync(new SavedPartition([Book("B", 0, 6), Book("A", 0, 7)]));
        var absorb = await ExpectMsgAsync<AbsorbBook>();
        await SaveAsync(Book("A", heardSecond: 1, offset: 0));
        var checkpoint = await fake.CommitAsync();
        var marked = await ExpectMsgAsync<MarkRivals>();

        Assert.Equal(("A", 7, true), (absorb.Book.Underlying, absorb.Book.Offset, absorb.TakesMemory));
        Assert.Equal(7, checkpoint.Traces["A"].Absorbed![1]);
        Assert.Equal((1, false), (marked.Rivals["A"].Partition, marked.IsUnreviewed("A")));
        Assert.True(opened.Sequence!.Last > farAhead - PartitionLedger.SequenceReserve);
        Assert.Equal((1, 0), (fake.Log.Events("UnderlyingMoving").Count(), fake.Log.Events("UnderlyingSplit").Count()));
    }

    [Fact]
    public async Task Publishing_Lost_DropsItsBooksAndSavesNothing()
    {
        await PublishAsync();

        actor.Tell(new GiveUp(Lost: true));

        await ExpectMsgAsync(new ClosePartition(0, Lost: true));
        await EndedAsync();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Publishing_OnANewTopicOrAFailureOfItsOwn_StartsOverAndIgnoresItsPast(bool topicIsNew)
    {
        await PublishAsync();
        actor.Tell(new ReadMuch());
        var save = await SaveAsync();

        if (topicIsNew)
            actor.Tell(Layout with { TopicId = "second" });
        else
            await fake.Commits.FailAsync(new InvalidOperationException("bug"));

        await ExpectMsgAsync(new ClosePartition(0, Lost: true));
        var before = cursor;
        await OpenAsync(Found(end: 50));
        actor.Tell(new BooksSaved(save, new SavedPartition([])));
        actor.Tell(new CaughtUp(before));
        await NothingMoreAsync();
        Assert.Equal(topicIsNew ? 0 : 1, fake.Log.Events("PartitionFailed").Count());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task HandingOver_StopsReadingSavesFlushesAndOnlyThenCloses(bool commitWorks)
    {
        await HandOverAsync();

        await (commitWorks ? fake.CommitAsync() : fake.Commits.FailAsync(Outage));
        var flush = await fake.Flushes.NextAsync();
        await NothingMoreAsync();
        flush.Answer.SetResult(true);

        await ExpectMsgAsync(new ClosePartition(0, Lost: false));
        await EndedAsync();
        Assert.Equal((1, commitWorks ? 0 : 1), (fake.Log.Events("HandedOver").Count(), fake.Log.Events("CheckpointFailed").Count()));
    }

    [Theory]
    [InlineData(false, "CheckpointFailed", "did not answer")]
    [InlineData(true, "LastMessagesUnsent", "option-greeks")]
    public async Task HandingOver_ThatRunsOutOfTime_BlamesWhatItWaitedFor(bool commitWorks, string expected, string cause)
    {
        fake.PublishFailure = "Greeks cannot be published to option-greeks (Broker: Topic authorization failed)";
        await HandOverAsync();
        if (commitWorks)
            await Task.WhenAll(fake.CommitAsync(), fake.Flushes.NextAsync());

        await AdvanceAsync(PartitionActor.HandOverTime);

        await EndedAsync();
        var warning = Assert.Single(fake.Log.Events("CheckpointFailed", "LastMessagesUnsent"));
        Assert.Equal(expected, warning.GetProperty("event").GetString());
        Assert.Contains(cause, warning.GetProperty("cause").GetString(), StringComparison.Ordinal);
    }

    private async Task OpenAsync(PartitionFound found)
    {
        await fake.Finds.AnswerAsync(found);
        (cursor, opened) = await ExpectMsgAsync<(PartitionCursor, OpenPartition)>();
        await EnteredAsync(CatchingUp);
    }

    private async Task PublishAsync()
    {
        await OpenAsync(Found(end: 0));
        cursor.MoveTo(0, 0, atEnd: true);
        await SaveAsync();
        await fake.CommitAsync();
        await parent.FishForMessageAsync<object>(message => message is Checkpointed);
        actor.Tell(new Surveyed(NoOthers, FollowsClaim: true));
        await FishForMessageAsync<object>(message => message is StartPublishing);
    }

    private async Task HandOverAsync()
    {
        await PublishAsync();
        actor.Tell(new GiveUp(Lost: false));
        await EnteredAsync(HandingOver);
        await ExpectMsgAsync("stop reading");
        Assert.True((await SaveAsync()).Drain);
    }

    private async Task<SaveBooks> SaveAsync(params SavedBook[] books)
    {
        var save = await ExpectMsgAsync<SaveBooks>();
        actor.Tell(new BooksSaved(save with { Offset = cursor.Next }, new SavedPartition(books)));
        return save;
    }

    private async Task EnteredAsync(PartitionStage stage) => await parent.FishForMessageAsync<object>(new StageEntered(0, stage).Equals);

    private async Task EndedAsync() => await parent.FishForMessageAsync<object>(message => message is Terminated);

    // An actor answers Identify in its turn, so by then it has dealt with all that came before.
    private Task<ActorIdentity> SettledAsync() => actor.Ask<ActorIdentity>(new Identify(null), Patience);

    private async Task NothingMoreAsync()
    {
        await SettledAsync();
        TestActor.Tell("nothing more");
        await ExpectMsgAsync("nothing more");
    }

    private async Task AdvanceAsync(TimeSpan time)
    {
        await SettledAsync();
        fake.Clock.Advance(time);
    }

    private async Task AdvanceAfterAsync(string logged, TimeSpan time)
    {
        await fake.Log.WaitForAsync(logged);
        await AdvanceAsync(time);
    }
}
