using Microsoft.Extensions.Logging;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Topics;

namespace StreamPricer.Host.Service;

/// <summary>The pricer with Kafka at both ends. It waits for the brokers, and then runs a <see cref="ConnectedPricer"/>.</summary>
internal sealed class PricerService(Settings settings, ILoggerFactory logs, params IPricerObserver[] observers)
{
    public static readonly TimeSpan StopTime = TimeSpan.FromSeconds(20);

    private readonly KafkaClients clients = new(settings, logs.CreateLogger("service"));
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
        var serving = Task.Run(() => ServeAsync(metrics, stop), CancellationToken.None);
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

    private async Task ServeAsync(ServiceMetrics metrics, CancellationToken stop)
    {
        using var probe = new ClusterProbe(clients);
        using var publishers = new Publishers(clients, metrics);
        clients.Reader().Dispose(); // A wrong consumer setting is refused now, and not when the brokers come up.
        await Threads.Run(() => probe.WaitFor(
            settings.Topics.All, stop, reason => notReady = () => Trouble.Outage(reason).ToString(), toWrite: true));
        clients.Log.Connected(settings.Brokers, settings.Group);
        if (clients.UsesNewerGroupProtocol)
            clients.Log.NewerGroupProtocol();

        // The embedded broker's topics have no settings, and it checks no rights.
        var checking = clients.IsEmbedded
            ? Task.CompletedTask
            : TopicCheck.WarnAsync(new KafkaTopicAdmin(clients, probe), settings.Topics, clients.Log);
        using var pricer = new ConnectedPricer(clients, probe, publishers, metrics, observers);
        notReady = () => stop.IsCancellationRequested ? "stopping" : pricer.NotReady;
        await Task.WhenAll(pricer.RunAsync(stop), checking);
    }
}
