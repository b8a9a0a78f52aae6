using Akka.Actor;
using Akka.TestKit.Xunit2;
using Confluent.Kafka;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Partitions;
using StreamPricer.Host.Tests.Rig;
using static StreamPricer.Host.Tests.Partitions.FakePorts;

namespace StreamPricer.Host.Tests.Partitions;

public sealed class PartitionSupervisorTests : TestKit, IPartitionsObserver
{
    private readonly FakePorts fake;
    private readonly IActorRef supervisor;
    private readonly TaskCompletionSource<Exception> broken = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile string unready = "";
    private volatile int split;

    public PartitionSupervisorTests()
        : base("akka.loglevel = OFF\nakka.test.single-expect-default = 60s")
    {
        fake = new FakePorts(TestActor);
        supervisor = Sys.ActorOf(Props.Create<PartitionSupervisor>(fake.Ports, this));
    }

    [Fact]
    public async Task ManyPartitions_AreAllRestoredAtOnce()
    {
        await AskAsync(new Assigned([.. Enumerable.Range(0, 48)]));

        var finds = await Task.WhenAll(Enumerable.Range(0, 48).Select(_ => fake.Finds.NextAsync()));

        Assert.Equal(Enumerable.Range(0, 48), finds.Select(find => find.Request).Order());
        Assert.Equal("0", unready);
    }

    [Theory]
    [InlineData("first", 1)]
    [InlineData("deleted", 0)]
    public async Task Claim_IsFollowedByALookAtTheOtherPartitionsOfThisTopic(string othersTopic, int rivals)
    {
        var peek = await ClaimAsync();

        peek.SetResult(Manifest(9, 0, ("A", new(Market.Open, 2, Market.Open.AddSeconds(5), 8))) with { TopicId = othersTopic });

        Assert.Equal(rivals, (await ExpectMsgAsync<MarkRivals>()).Rivals.Count);
        await ExpectMsgAsync<StartPublishing>();
        await Eventually.TrueAsync(() => unready == "" && split == rivals, "it became ready");
    }

    [Fact]
    public async Task Revocation_IsAnsweredOnlyAfterTheHandOver()
    {
        (await ClaimAsync()).SetException(new KafkaException(ErrorCode.LeaderNotAvailable));
        await FishForMessageAsync<object>(message => message is StartPublishing);

        var revoked = AskAsync(new Revoked([0, 5], Lost: false));
        await SaveAsync();
        await fake.CommitAsync();
        var flush = await fake.Flushes.NextAsync();
        Assert.False(revoked.IsCompleted);
        flush.Answer.SetResult(true);

        await revoked;
        await AskAsync(new Assigned([0]));
        Assert.Equal(0, (await fake.Finds.NextAsync()).Request);
        Assert.False(broken.Task.IsCompleted);
    }

    [Fact]
    public async Task PartitionThatFailsInItsHandOver_StillGoes()
    {
        await ClaimAsync();

        var revoked = AskAsync(new Revoked([0], Lost: false));
        await SaveAsync();
        await fake.Commits.FailAsync(new InvalidOperationException("bug"));

        await revoked;
        Assert.False(broken.Task.IsCompleted);
    }

    [Fact]
    public async Task PartitionThatKeepsFailing_BreaksTheService()
    {
        await AskAsync(new Assigned([7]));

        for (int life = 0; life <= PartitionSupervisor.RestartsPerMinute; life++)
            await fake.Finds.FailAsync(new InvalidOperationException("bug"));

        Assert.StartsWith("partition 7 has failed", (await broken.Task.WaitAsync(Patience)).Message, StringComparison.Ordinal);
    }

    void IPartitionsObserver.OnUnready(int? partition) => unready = $"{partition}";

    void IPartitionsObserver.OnSplit(int underlyings) => split = underlyings;

    void IPartitionsObserver.OnBroken(Exception cause) => broken.TrySetResult(cause);

    private Task<object> AskAsync(object request) => supervisor.Ask<object>(request, Patience);

    private async Task<TaskCompletionSource<Host.Checkpoints.CheckpointManifest?>> ClaimAsync()
    {
        await AskAsync(new Assigned([0]));
        await fake.Finds.AnswerAsync(Found(end: 0));
        (await ExpectMsgAsync<(PartitionCursor Cursor, OpenPartition)>()).Cursor.MoveTo(0, 0, atEnd: true);
        await SaveAsync();
        await fake.CommitAsync();
        var (partition, answer) = await fake.Peeks.NextAsync();
        Assert.Equal(1, partition);
        return answer;
    }

    private async Task SaveAsync() => supervisor.Tell(new BooksSaved(
        (SaveBooks)await FishForMessageAsync<object>(message => message is SaveBooks), new SavedPartition([Book("A", 0, 0)])));
}
