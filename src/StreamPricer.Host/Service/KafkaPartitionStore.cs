using Confluent.Kafka;
using StreamPricer.Actors.Books;
using StreamPricer.Host.Checkpoints;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Partitions;

namespace StreamPricer.Host.Service;

/// <summary>The partitions' state, in the checkpoint topic and the group's offsets.</summary>
internal sealed class KafkaPartitionStore(
    KafkaClients clients, ICluster cluster, TopicLayouts layouts, GroupMember member, Publishers publishers, ServiceMetrics metrics)
    : IPartitionStore, IDisposable
{
    private readonly CheckpointReader reader = new(clients, cluster);
    private readonly CheckpointWriter writer = new(publishers.CheckpointProducer);

    public string? PublishFailure => publishers.Surfaces.Failure ?? publishers.Surfaces.GreeksFailure;

    public async Task<PartitionFound> FindAsync(int partition, CancellationToken cancellation)
    {
        var (layout, committed) = (layouts.RefreshAsync(needsId: true), member.CommittedAsync(partition));
        await Task.WhenAll(layout, committed);
        var place = new CheckpointPlace(clients.Settings, partition, await layout);
        var restored = await reader.RestoreAsync(place, await committed, cancellation);

        // Only now, so that no checkpoint is newer than the end that it is compared with.
        var (start, end) = await cluster.HeldAsync(clients.Settings.Topics.Quotes, partition);
        return new PartitionFound(await layout, await committed, restored, start, end);
    }

    public async Task<CheckpointManifest> CommitAsync(int partition, Checkpoint checkpoint, CancellationToken cancellation)
    {
        try
        {
            await publishers.Rejects.FlushAsync().WaitAsync(cancellation);
            var manifest = await writer.WriteAsync(PlaceOf(partition), checkpoint, cancellation);
            cancellation.ThrowIfCancellationRequested();
            await member.CommitAsync(partition, checkpoint.Offset).WaitAsync(cancellation);
            metrics.CountCheckpoint(committed: true);
            return manifest;
        }
        catch (KafkaException)
        {
            metrics.CountCheckpoint(committed: false);
            throw;
        }
    }

    public Task<CheckpointManifest?> PeekAsync(int partition, CancellationToken cancellation) =>
        reader.PeekAsync(PlaceOf(partition), cancellation);

    public Task<SavedPartition?> OpenAsync(CheckpointManifest manifest) => reader.OpenAsync(manifest);

    public Task FlushAsync(int partition) => publishers.Surfaces.FlushAsync(partition);

    public void Dispose() => reader.Dispose();

    private CheckpointPlace PlaceOf(int partition) => new(clients.Settings, partition, layouts.Latest);
}
