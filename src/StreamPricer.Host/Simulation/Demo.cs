using Microsoft.Extensions.Logging;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Service;

namespace StreamPricer.Host.Simulation;

/// <summary>The product in one process: a market, the embedded broker, and the pricer that <c>run</c> starts.</summary>
internal sealed class Demo : IDisposable
{
    /// <summary>A few wrong quotes, so that the dashboard has some to show as left out.</summary>
    private static readonly MarketOptions Market = new() { Mistakes = 0.002 };

    private static readonly TimeSpan ReadinessPoll = TimeSpan.FromMilliseconds(20);

    private readonly EmbeddedBroker broker = EmbeddedBroker.Start();
    private readonly ILoggerFactory logs;
    private readonly PricerService pricer;

    /// <summary>Takes only the pricing from <paramref name="given"/>: what it says of Kafka is meant for another cluster.</summary>
    public Demo(Settings given, ILoggerFactory logs, SurfaceHub hub)
    {
        Settings = new() { Brokers = broker.Address, Defaults = given.Defaults, Underlyings = given.Underlyings, Limits = given.Limits };
        this.logs = logs;
        pricer = new PricerService(Settings, logs, new NeverReleased(hub));
    }

    /// <summary>What a producer needs to reach this pricer.</summary>
    public Settings Settings { get; }

    public string Brokers => broker.Address;

    public string? NotReady => pricer.NotReady;

    /// <summary>Runs the demo on the simulated market.</summary>
    public Task RunAsync(TimeSpan duration, CancellationToken closeMarket, CancellationToken stop) =>
        RunAsync(SimulateAsync, duration, closeMarket, stop);

    /// <summary>Runs the pricer until stopped, and the market from when the pricer is ready. A failure of either ends both.</summary>
    /// <param name="market">Writes quotes to the broker until it is stopped.</param>
    /// <param name="duration">For how long the market runs before the demo ends by itself; may be infinite.</param>
    /// <param name="closeMarket">Stops the quotes, and leaves the pricer running.</param>
    /// <param name="stop">Ends the demo.</param>
    public async Task RunAsync(
        Func<CancellationToken, Task> market, TimeSpan duration, CancellationToken closeMarket, CancellationToken stop)
    {
        using var stopPricer = new CancellationTokenSource();
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var stopMarket = CancellationTokenSource.CreateLinkedTokenSource(ending.Token, closeMarket);
        var pricing = pricer.RunAsync(stopPricer.Token);
        _ = pricing.ContinueWith(
            _ => ending.Cancel(), stopPricer.Token, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
        try
        {
            while (NotReady is not null && !ending.IsCancellationRequested)
                await Task.Delay(ReadinessPoll, CancellationToken.None);

            ending.CancelAfter(duration);
            await market(stopMarket.Token);
            await Task.Delay(Timeout.Infinite, ending.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        finally
        {
            await stopPricer.CancelAsync();
            await pricing;
        }
    }

    public void Dispose() => broker.Dispose();

    private Task SimulateAsync(CancellationToken stop) =>
        LiveFeed.RunAsync(Market, LiveFeed.DefaultStep, Settings, logs.CreateLogger("market"), stop);

    /// <summary>Keeps the last surfaces on show when the pricer stops and lets go of them.</summary>
    private sealed class NeverReleased(SurfaceHub hub) : IPricerObserver
    {
        public void OnSurface(SurfaceUpdate update) => hub.OnSurface(update);

        public void OnReject(Rejection rejection) => hub.OnReject(rejection);

        public bool WantsQuotes(string underlying) => hub.WantsQuotes(underlying);
    }
}
