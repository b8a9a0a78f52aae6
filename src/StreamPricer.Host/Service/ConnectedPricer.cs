using Akka;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Confluent.Kafka;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Partitions;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Service;

/// <summary>
/// One actor system with the graph in it: <see cref="QuoteIntake"/>, then <see cref="PricerFlow"/>, then <see cref="OutputSink"/>.
/// Beside the graph, <see cref="GroupMember"/> tells the <see cref="PartitionSupervisor"/> which partitions to put into it.
/// </summary>
internal sealed class ConnectedPricer : IGroupListener, IPartitionsObserver, IDisposable
{
    private readonly Publishers publishers;
    private readonly ServiceMetrics metrics;
    private readonly Readiness readiness;
    private readonly GroupMember member;
    private readonly QuoteIntake intake;
    private readonly ClusterWatch watch;
    private readonly KafkaPartitionStore store;
    private readonly ActorSystem system;
    private readonly IActorRef partitions;
    private readonly OutputSink sink;
    private readonly PricerOptions options;
    private readonly CancellationTokenSource leaving = new(), ending = new();
    private readonly TaskCompletionSource<Exception> broken = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ConnectedPricer(
        KafkaClients clients, ICluster cluster, Publishers publishers, ServiceMetrics metrics, IReadOnlyList<IPricerObserver> observers)
    {
        (this.publishers, this.metrics) = (publishers, metrics);
        var settings = clients.Settings;
        var layouts = new TopicLayouts(cluster, settings.Topics);
        readiness = new Readiness(settings.Group, clients.UsesNewerGroupProtocol, clients.Log);
        member = new GroupMember(clients);
        intake = new QuoteIntake(clients, metrics, () => publishers.Rejects.HasRoom);
        watch = new ClusterWatch(cluster, layouts, settings.Topics.Quotes, metrics.Lag);
        store = new KafkaPartitionStore(clients, cluster, layouts, member, publishers, metrics);
        system = PricerSystem.Start(new AkkaLog(clients.Log).Write);
        var ports = new PartitionPorts(store, intake, RulesOf(clients), TimeProvider.System, clients.Log);
        partitions = system.ActorOf(Props.Create<PartitionSupervisor>(ports, this), "partitions");
        sink = new OutputSink(publishers, partitions, metrics, clients.Log, observers);
        options = new PricerOptions(settings.Pricer, TimeProvider.System)
        {
            WantsQuotes = underlying => observers.Any(observer => observer.WantsQuotes(underlying)),
        };
    }

    public string? NotReady => readiness.NotReady;

    /// <exception cref="CommandFailedException">Something failed that waiting cannot mend.</exception>
    public async Task RunAsync(CancellationToken stop)
    {
        var materializer = system.Materializer();
        var membership = Watched(Threads.Run(() => member.Run(this, leaving.Token)));
        var graph = Task.WhenAll(
            Watched(Threads.Run(() => intake.Run(ending.Token))),
            Watched(ChannelSource.FromReader(intake.Inputs).Via(PricerFlow.Create(options)).RunForeach(sink.Handle, materializer)),
            Watched(publishers.Rejects.RunAsync(ending.Token)));
        _ = Watched(Source.Tick(ClusterWatch.Interval, ClusterWatch.Interval, NotUsed.Instance)
            .Via(leaving.Token.AsFlow<NotUsed>(cancelGracefully: true))
            .SelectAsync(1, _ => LookAsync())
            .RunWith(Sink.Ignore<Done>(), materializer));

        // The graph runs on while the partitions are handed over, since their last surfaces and checkpoints come through it.
        var shutdown = CoordinatedShutdown.Get(system);
        shutdown.AddTask(CoordinatedShutdown.PhaseServiceRequestsDone, "hand-over-and-leave", () => EndAsync(leaving, membership));
        shutdown.AddTask(CoordinatedShutdown.PhaseServiceStop, "drain-the-graph", () => EndAsync(ending, graph));

        await ((Task)broken.Task).WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await shutdown.Run(CoordinatedShutdown.ClrExitReason.Instance);
        if (broken.Task.IsCompleted && await broken.Task is var failure)
            throw new CommandFailedException(
                $"The service cannot go on: {(failure is KafkaException ? failure.Message : failure)}", failure);
    }

    public void Dispose()
    {
        store.Dispose();
        leaving.Dispose();
        ending.Dispose();
    }

    void IGroupListener.OnAssigned(IReadOnlyList<int> added, IReadOnlySet<int> owned)
    {
        Ask(new Assigned(added));
        readiness.OnMembership(isMember: true);
        sink.OnSettled(owned);
    }

    void IGroupListener.OnRevoked(IReadOnlyList<int> revoked, bool lost)
    {
        if (lost)
            readiness.OnMembership(isMember: false);
        Ask(new Revoked(revoked, lost));
    }

    void IPartitionsObserver.OnUnready(int? partition) => readiness.OnRestoring(partition);

    void IPartitionsObserver.OnSplit(int underlyings) => metrics.SplitUnderlyings = underlyings;

    void IPartitionsObserver.OnBroken(Exception cause) => broken.TrySetResult(cause);

    private static PartitionRules RulesOf(KafkaClients clients) => new(
        clients.Settings.CheckpointInterval,
        SkipsBacklog: clients.ConsumerSetting("auto.offset.reset") is "latest" or "largest" or "end",
        CheckpointBytes: clients.IsEmbedded ? FeedGuard.BytesPerCommit : long.MaxValue);

    private static async Task<Done> EndAsync(CancellationTokenSource end, Task work)
    {
        await end.CancelAsync();
        await work;
        return Done.Instance;
    }

    private async Task<Done> LookAsync()
    {
        var began = DateTimeOffset.UtcNow;
        var (layout, trouble) = await watch.LookAsync(intake.Reading);
        if (layout is not null)
            partitions.Tell(layout);
        trouble ??= publishers.Surfaces.Failure is { } failure ? new Trouble(failure) : null;
        readiness.OnLook(trouble, began, DateTimeOffset.UtcNow);
        return Done.Instance;
    }

    // The group's callbacks must not return before the partitions have gone. A supervisor that has failed would never answer.
    private void Ask(object request) => Task.WaitAny(partitions.Ask(request, Timeout.InfiniteTimeSpan), GivenUpAsync());

    private async Task GivenUpAsync()
    {
        await broken.Task;
        await Task.Delay(PartitionActor.HandOverTime);
    }

    private async Task Watched(Task work)
    {
        try
        {
            await work;
        }
        catch (OperationCanceledException)
        {
            // It was asked to end.
        }
        catch (Exception failure)
        {
            broken.TrySetResult(failure);
        }
    }
}
