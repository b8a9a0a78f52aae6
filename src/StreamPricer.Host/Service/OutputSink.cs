using Akka.Actor;
using Microsoft.Extensions.Logging;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Logging;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Service;

/// <summary>The end of the live graph. It hands each output to the publishers, partitions, metrics, log and observers.</summary>
internal sealed class OutputSink(
    Publishers publishers, IActorRef partitions, ServiceMetrics metrics, ILogger log, IReadOnlyList<IPricerObserver> observers)
{
    private readonly Dictionary<(int Partition, string Underlying), SurfaceUpdate> shown = [];
    private readonly HashSet<int> lostPartitions = [];
    private readonly Throttle rejectWarnings = new(), lateWarnings = new(), failureErrors = new();
    private readonly Lock handling = new();

    public void Handle(PricerOutput output)
    {
        lock (handling)
        {
            switch (output)
            {
                case SurfacePublished(var partition, var update):
                    publishers.Surfaces.Offer(partition, update);
                    lostPartitions.Remove(partition);
                    Show(partition, update);
                    break;
                case QuotesTaken(var report):
                    OnQuotesTaken(report);
                    break;
                case BooksSaved or UnderlyingArrived:
                    partitions.Tell(output);
                    break;
                case UnderlyingFailed(var underlying, var cause):
                    metrics.CountFailure();
                    if (failureErrors.Allows())
                        log.UnderlyingFailed(underlying, cause);
                    break;
                case UnderlyingReleased(var partition, var underlying):
                    log.Released(underlying);
                    Release(partition, underlying);
                    break;
                case UnderlyingRetired(var partition, var underlying):
                    log.Retired(underlying, partition);
                    Release(partition, underlying);
                    break;
                case PartitionClosed({ Lost: true } request):
                    OnLost(request.Partition);
                    break;
                case PartitionClosed(var request):
                    Release(request.Partition);
                    break;
            }
        }
    }

    /// <summary>Lets go of the surfaces of lost partitions that have not come back.</summary>
    public void OnSettled(IReadOnlySet<int> owned)
    {
        lock (handling)
        {
            foreach (int partition in lostPartitions.Except(owned).ToList())
                Release(partition);
        }
    }

    private void OnQuotesTaken(IntakeReport report)
    {
        metrics.Count(report);
        if (report.Late > 0 && lateWarnings.Allows())
            log.LateQuotes(report.Late);
        foreach (var rejection in report.Rejections)
        {
            publishers.Rejects.Add(rejection);
            if (rejectWarnings.Allows())
                log.Rejected(rejection.Message?.Position.Partition, rejection.Message?.Position.Offset, rejection.Description);
            foreach (var observer in observers)
                observer.OnReject(rejection);
        }
    }

    // In an outage, those who watch this instance are better served by its last surfaces marked stale than by none.
    private void OnLost(int partition)
    {
        lostPartitions.Add(partition);
        foreach (var last in ShownOf(partition))
        {
            publishers.Surfaces.Close(partition, last.Underlying);
            if (last.Surface.Status == SurfaceStatus.Empty)
                continue;
            var stale = last.Surface.WithStatus(SurfaceStatus.Stale, "this instance has lost touch with Kafka");
            Show(partition, last with { Surface = stale, Sequence = last.Sequence + 1, FitTime = TimeSpan.Zero, Latency = null });
        }
    }

    private void Show(int partition, SurfaceUpdate update)
    {
        shown[(partition, update.Underlying)] = update;
        metrics.Count(update);
        foreach (var observer in observers)
            observer.OnSurface(update);
    }

    private List<SurfaceUpdate> ShownOf(int partition) =>
        [.. shown.Where(entry => entry.Key.Partition == partition).Select(entry => entry.Value)];

    private void Release(int partition)
    {
        lostPartitions.Remove(partition);
        ShownOf(partition).ForEach(update => Release(partition, update.Underlying));
    }

    private void Release(int partition, string underlying)
    {
        publishers.Surfaces.Close(partition, underlying);
        if (!shown.Remove((partition, underlying), out var last)
            || !metrics.Latest.TryRemove(KeyValuePair.Create(underlying, last.Surface)))
            return;
        foreach (var observer in observers)
            observer.OnReleased(underlying);
    }
}
