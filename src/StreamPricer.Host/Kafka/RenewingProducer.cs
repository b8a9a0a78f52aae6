using Confluent.Kafka;

namespace StreamPricer.Host.Kafka;

/// <summary>
/// A producer that is replaced after a fatal error, which would leave an idempotent one refusing every message for good. So it is
/// when it does not know of a partition that has been added, which it would refuse until its next look at the metadata.
/// </summary>
internal sealed class RenewingProducer(KafkaClients clients, bool compress) : IDisposable
{
    // What is older than this is not worth sending: the caller sends the newest instead.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Lock replacing = new();
    private IProducer<byte[]?, byte[]?>? producer = clients.Producer(compress, Patience);
    private CancellationTokenSource retired = new();

    /// <returns>The offset at which the brokers hold the message.</returns>
    /// <exception cref="KafkaException">It was not delivered, or may not have been.</exception>
    public async Task<long> SendAsync(TopicPartition to, Message<byte[]?, byte[]?> message, CancellationToken cancellation)
    {
        Task<DeliveryResult<byte[]?, byte[]?>> delivery;
        CancellationTokenSource generation;
        lock (replacing)
        {
            cancellation.ThrowIfCancellationRequested();
            generation = retired;
            delivery = (producer ?? throw new OperationCanceledException()).ProduceAsync(to, message, generation.Token);
        }

        try
        {
            // librdkafka infers a failed message's delivery from the next one's, and then knows no offset. A checkpoint needs its
            // parts' offsets, and on the embedded broker, which checks no sequence numbers, the inference is false.
            var offset = (await delivery.WaitAsync(cancellation)).Offset;
            return offset.IsSpecial ? throw new KafkaException(ErrorCode.Local_MsgTimedOut) : offset;
        }
        catch (KafkaException failure)
            when (failure.Error.IsFatal || failure.Error.Code is ErrorCode.Local_Fatal or ErrorCode.Local_UnknownPartition)
        {
            Replace(generation);
            throw;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new KafkaException(ErrorCode.Local_PurgeQueue);
        }
    }

    public void Dispose()
    {
        lock (replacing)
            Retire();
    }

    private void Replace(CancellationTokenSource generation)
    {
        lock (replacing)
        {
            if (generation != retired || producer is null)
                return;
            Retire();
            (producer, retired) = (clients.Producer(compress, Patience), new CancellationTokenSource());
        }
    }

    // A disposed producer reports on nothing that it still held.
    private void Retire()
    {
        producer?.Dispose();
        producer = null;
        retired.Cancel();
    }
}
