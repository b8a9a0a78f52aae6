using System.Collections.Concurrent;
using Confluent.Kafka;
using StreamPricer.Actors.Messages;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;

namespace StreamPricer.Host.Service;

/// <summary>The graph's sink for surfaces and Greeks. It never blocks: each underlying has an outlet that keeps only its newest.</summary>
/// <param name="clients">The settings and the log.</param>
/// <param name="surfaces">Carries surfaces alone, so that they never queue behind larger messages.</param>
/// <param name="bulk">Carries the Greeks.</param>
/// <param name="metrics">Counts deliveries and errors.</param>
internal sealed class SurfacePublisher(
    KafkaClients clients, RenewingProducer surfaces, RenewingProducer bulk, ServiceMetrics metrics) : IDisposable
{
    private readonly ConcurrentDictionary<(int Partition, string Underlying), UnderlyingOutlet> outlets = new();
    private readonly Throttle surfaceWarnings = new(), greeksWarnings = new();
    private volatile string? failure, greeksFailure;

    /// <summary>Why the last surface could not be published, if it could not.</summary>
    public string? Failure => failure;

    /// <summary>Why the last Greeks could not be published, if they could not.</summary>
    public string? GreeksFailure => greeksFailure;

    /// <summary>Keeps the writing of Greeks to half the cores, since fits come first.</summary>
    public SemaphoreSlim GreeksTurns { get; } = new(int.Max(1, Environment.ProcessorCount / 2));

    public TimeSpan GreeksInterval => clients.Settings.GreeksInterval;

    public void Offer(int partition, SurfaceUpdate update) =>
        outlets.GetOrAdd((partition, update.Underlying), static (key, publisher) => new UnderlyingOutlet(key.Underlying, publisher), this)
            .Offer(update);

    /// <summary>Completes when the brokers hold the newest surface and Greeks of each of a partition's underlyings.</summary>
    public Task FlushAsync(int partition) =>
        Task.WhenAll(outlets.Where(outlet => outlet.Key.Partition == partition).Select(outlet => outlet.Value.FlushAsync()));

    /// <summary>Drops whatever has not been sent.</summary>
    public void Close(int partition, string underlying)
    {
        if (outlets.TryRemove((partition, underlying), out var outlet))
            outlet.Dispose();
        if (outlets.IsEmpty)
            failure = greeksFailure = null;
    }

    public async Task<bool> TrySendSurfaceAsync(byte[] key, SurfaceUpdate update, long offered, CancellationToken closed)
    {
        string topic = clients.Settings.Topics.Surfaces;
        var error = await SendAsync(surfaces, topic, key, () => [SurfaceMessage.ToBytes(update)], closed);
        if (error is null)
        {
            metrics.CountDelivery(update.Latency + TimeProvider.System.GetElapsedTime(offered));
        }
        else if (!IsPassing(error) && !closed.IsCancellationRequested)
        {
            // Else the surface before it would stand for the underlying, and say that all is well.
            string reason = $"its surface cannot be published to {topic} ({error.Message})";
            error = await SendAsync(surfaces, topic, key, () => [SurfaceMessage.ToBytes(update.Emptied(reason))], closed);
        }

        if (!closed.IsCancellationRequested)
            failure = IsPassing(error) ? $"surfaces cannot be published to {topic} ({error!.Message})" : null;
        return !IsPassing(error);
    }

    public async Task<bool> TrySendGreeksAsync(byte[] key, Func<IEnumerable<byte[]>> write, CancellationToken closed)
    {
        string topic = clients.Settings.Topics.Greeks;
        var error = await SendAsync(bulk, topic, key, write, closed);
        if (!closed.IsCancellationRequested)
            greeksFailure = IsPassing(error) ? $"Greeks cannot be published to {topic} ({error!.Message})" : null;
        return !IsPassing(error);
    }

    public void Dispose()
    {
        foreach (var (partition, underlying) in outlets.Keys)
            Close(partition, underlying);
    }

    // Sending again cannot help a message that is too large, or one that could not be written.
    private static bool IsPassing(Exception? error) =>
        error is KafkaException { Error.Code: not (ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge) };

    private async Task<Exception?> SendAsync(
        RenewingProducer producer, string topic, byte[] key, Func<IEnumerable<byte[]>> write, CancellationToken closed)
    {
        try
        {
            var to = new TopicPartition(topic, Partition.Any);
            await Task.WhenAll(write().Select(value => producer.SendAsync(to, new() { Key = key, Value = value }, closed)));
            return null;
        }
        catch (OperationCanceledException stopped)
        {
            return stopped;
        }
        catch (Exception error)
        {
            metrics.CountProduceError(topic);
            if (!(producer == surfaces ? surfaceWarnings : greeksWarnings).Allows())
                return error;
            if (IsPassing(error))
                clients.Log.PublishFailed(topic, error.Message);
            else
                clients.Log.PublishAbandoned(topic, error.Message);
            return error;
        }
    }
}
