using StreamPricer.Host.Kafka;

namespace StreamPricer.Host.Service;

/// <summary>
/// The service's ways out. Surfaces have a producer to themselves, so that they never queue behind larger messages. So have
/// checkpoints, since a topic that refuses an idempotent producer holds up its other topics too.
/// </summary>
internal sealed class Publishers : IDisposable
{
    private readonly RenewingProducer surfaceProducer, bulkProducer;

    public Publishers(KafkaClients clients, ServiceMetrics metrics)
    {
        (surfaceProducer, bulkProducer) = (new RenewingProducer(clients, compress: false), new RenewingProducer(clients, compress: true));
        CheckpointProducer = new RenewingProducer(clients, compress: false);
        Surfaces = new SurfacePublisher(clients, surfaceProducer, bulkProducer, metrics);
        Rejects = new RejectPublisher(clients, bulkProducer, metrics);
    }

    public SurfacePublisher Surfaces { get; }

    public RejectPublisher Rejects { get; }

    public RenewingProducer CheckpointProducer { get; }

    public void Dispose()
    {
        Surfaces.Dispose();
        surfaceProducer.Dispose();
        bulkProducer.Dispose();
        CheckpointProducer.Dispose();
    }
}
