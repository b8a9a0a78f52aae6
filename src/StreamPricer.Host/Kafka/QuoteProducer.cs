using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Kafka;

/// <summary>Sends quotes to the quote topic as JSON arrays, keyed by underlying. Not thread-safe.</summary>
internal sealed class QuoteProducer(Settings settings, ILogger log) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);

    private readonly IProducer<byte[]?, byte[]?> producer = new KafkaClients(settings, log).Producer(compress: true, Patience);
    private volatile Error? failure;
    private bool hasLooked;

    /// <summary>Told, on another thread, where each message came to lie and how many bytes it has.</summary>
    public Action<SourcePosition, int>? OnDelivered { get; init; }

    /// <summary>Queues quotes, waiting while the queue is full.</summary>
    /// <exception cref="CommandFailedException">Earlier quotes could not be delivered.</exception>
    public void Send(ReadOnlySpan<Quote> quotes, CancellationToken cancellation)
    {
        if (!hasLooked)
            LookForTopic();
        foreach (var record in QuoteRecords.Of(quotes))
            Queue(record, cancellation);
    }

    /// <summary>Waits until the brokers hold every quote.</summary>
    /// <exception cref="CommandFailedException">Some could not be delivered.</exception>
    public void Flush(CancellationToken cancellation)
    {
        while (producer.Flush(Pause) > 0)
            cancellation.ThrowIfCancellationRequested();
        ThrowIfFailed();
    }

    public void Dispose() => producer.Dispose();

    // Else a missing topic or a wrong password would show only as a time-out, after all our patience.
    private void LookForTopic()
    {
        hasLooked = true;
        try
        {
            using var probe = new ClusterProbe(new KafkaClients(settings, log));
            probe.Check([settings.Topics.Quotes], toWrite: true);
        }
        catch (KafkaException obstacle)
        {
            log.WaitingForKafka(obstacle.Message);
        }
    }

    private void Queue(Message<byte[]?, byte[]?> message, CancellationToken cancellation)
    {
        int bytes = message.Value!.Length;
        while (true)
        {
            ThrowIfFailed();
            cancellation.ThrowIfCancellationRequested();
            try
            {
                producer.Produce(settings.Topics.Quotes, message, report => Delivered(report, bytes));
                return;
            }
            catch (KafkaException refusal) when (refusal.Error.Code == ErrorCode.Local_QueueFull)
            {
                cancellation.WaitHandle.WaitOne(Pause);
            }
            catch (KafkaException refusal)
            {
                failure = refusal.Error;
            }
        }
    }

    private void Delivered(DeliveryReport<byte[]?, byte[]?> report, int bytes)
    {
        if (report.Error.IsError)
            failure ??= report.Error;
        else
            OnDelivered?.Invoke(new SourcePosition(report.Partition, report.Offset), bytes);
    }

    private void ThrowIfFailed()
    {
        if (failure is { } error)
            throw new CommandFailedException(
                $"Quotes could not be delivered to {settings.Topics.Quotes} at {settings.Brokers}: {error.Reason}.");
    }
}
