using Akka.Streams;
using Akka.Streams.Dsl;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Checkpoints;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Service;

/// <summary>
/// The pricer with Kafka at both ends: <see cref="QuoteIntake"/>, then <see cref="PricerFlow"/>, then <see cref="OutputSink"/>.
/// </summary>
internal sealed class PricerService(Settings settings, ILoggerFactory logs, params IPricerObserver[] observers)
{
    private static readonly TimeSpan StopTime = TimeSpan.FromSeconds(20);

    private readonly KafkaClients clients = new(settings, logs.CreateLogger("service"));
    private readonly TaskCompletionSource broken = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile Func<string?> notReady = () => "starting";

    /// <summary>Null when every partition of this instance is publishing; else why not.</summary>
    public string? NotReady => notReady();

    /// <summary>The instruments of this instance, once it runs.</summary>
    public ServiceMetrics? Metrics { get; private set; }

    /// <summary>Runs until stopped, waiting out whatever Kafka does. Then it drains, saves its books and leaves the group.</summary>
    /// <exception cref="BadInputException">librdkafka refuses a setting.</exception>
    /// <exception cref="CommandFailedException">Something failed that waiting cannot mend.</exception>
    public async Task RunAsync(CancellationToken stop)
    {
        using var metrics = Metrics = new ServiceMetrics(() => NotReady is null);
        var serving = Threads.Run(() => Serve(metrics, stop));
        await serving.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        notReady = () => "stopping";
        try
        {
            await serving.WaitAsync(StopTime, CancellationToken.None);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // Stopped before the brokers ever answered.
        }
        catch (TimeoutException)
        {
            clients.Log.ClientError("no answer in time to leave the group, which will notice by itself");
        }

        clients.Log.Stopped();
    }

    private void Serve(ServiceMetrics metrics, CancellationToken stop)
    {
        using var probe = new ClusterProbe(clients);
        using var surfaceProducer = new RenewingProducer(clients, compress: false);
        using var bulkProducer = new RenewingProducer(clients, compress: true);
        clients.Reader().Dispose(); // A wrong consumer setting is refused now, and not when the brokers come up.
        var partitionsOf = probe.WaitFor(settings.Topics.All, stop, reason => notReady = () => $"waiting for Kafka: {reason}");
        clients.Log.Connected(settings.Brokers, settings.Group);

        using var surfaces = new SurfacePublisher(clients, surfaceProducer, bulkProducer, metrics);
        using var checkpoints = new CheckpointReader(clients);
        var rejects = new RejectPublisher(clients, bulkProducer, metrics);
        var sink = new OutputSink(surfaces, rejects, metrics, clients.Log, observers);
        var pricer = settings.Pricer;
        var parts = new ServiceParts(
            clients,
            metrics,
            new GroupMember(clients) { OnSettled = sink.OnSettled },
            new QuoteIntake(clients, metrics, () => rejects.HasRoom),
            surfaces,
            rejects,
            checkpoints,
            new CheckpointWriter(bulkProducer, (book, now) => now - book.Heard < pricer.For(book.Underlying).MaxQuoteAge),
            partition => new CheckpointPlace(settings, partition, partitionsOf[settings.Topics.Checkpoints]));
        RunParts(parts, sink, probe, stop);
    }

    private void RunParts(ServiceParts parts, OutputSink sink, ClusterProbe probe, CancellationToken stop)
    {
        using var system = PricerSystem.Start();
        using var leave = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var end = new CancellationTokenSource();
        var options = new PricerOptions(settings.Pricer, TimeProvider.System)
        {
            WantsQuotes = underlying => observers.Any(observer => observer.WantsQuotes(underlying)),
        };
        var watch = new BrokerWatch(parts, probe);
        Task[] workers =
        [
            ChannelSource.FromReader(parts.Intake.Inputs).Via(PricerFlow.Create(options)).RunForeach(sink.Handle, system.Materializer()),
            Threads.Run(() => parts.Intake.Run(end.Token)),
            parts.Rejects.RunAsync(end.Token),
            Threads.Run(() => watch.Run(leave.Token)),
            Threads.Run(() => new SplitWatch(parts, probe).Run(leave.Token)),
        ];
        var membership = Threads.Run(() => parts.Member.Run(number => TakeOver(number, parts), leave.Token));
        Array.ForEach([.. workers, membership], BreakOnFault);
        notReady = () => watch.Outage ?? Unready(parts.Member) ?? parts.Surfaces.Failure;

        // The graph runs on while the partitions are handed over, since their last surfaces and checkpoints come through it.
        Task.WaitAny([membership, broken.Task], CancellationToken.None);
        leave.Cancel();
        Task.WaitAny([membership], CancellationToken.None);
        var failure = broken.Task.Exception?.InnerException ?? membership.Exception?.InnerException;
        end.Cancel();
        Task.WaitAny([Task.WhenAll(workers)], CancellationToken.None);
        if (failure is not null)
            throw new CommandFailedException(
                $"The service cannot go on: {(failure is KafkaException ? failure.Message : failure)}", failure);
    }

    private OwnedPartition TakeOver(int number, ServiceParts parts)
    {
        var partition = new OwnedPartition(number, parts);
        BreakOnFault(partition.Running);
        return partition;
    }

    private void BreakOnFault(Task task) => task.ContinueWith(
        ended => ended.Exception?.InnerException is { } cause and not OperationCanceledException && broken.TrySetException(cause),
        TaskScheduler.Default);

    private string? Unready(GroupMember member) =>
        !member.HasJoined ? $"joining the group {settings.Group}"
        : member.Owned.FirstOrDefault(partition => !partition.IsPublishing) is { } restoring ? $"restoring partition {restoring.Number}"
        : null;
}
