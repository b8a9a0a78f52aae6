using Microsoft.Extensions.Logging;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Checkpoints;

namespace StreamPricer.Host.Partitions;

/// <summary>All that the partitions' actors know of the world.</summary>
internal sealed record PartitionPorts(IPartitionStore Store, IQuoteIntake Intake, PartitionRules Rules, TimeProvider Clock, ILogger Log);

/// <param name="CheckpointInterval">The time between checkpoints while quotes arrive.</param>
/// <param name="SkipsBacklog">Whether a partition with no checkpoint starts at its end.</param>
/// <param name="CheckpointBytes">How many bytes of quotes call for a checkpoint before its time.</param>
internal sealed record PartitionRules(TimeSpan CheckpointInterval, bool SkipsBacklog = false, long CheckpointBytes = long.MaxValue)
{
    // Well inside the 30 s after which a book that its underlying has left would otherwise be published as stale.
    private static readonly TimeSpan LongestSurveyInterval = TimeSpan.FromSeconds(5);

    public TimeSpan SurveyInterval => CheckpointInterval < LongestSurveyInterval ? CheckpointInterval : LongestSurveyInterval;
}

/// <summary>A partition's state in Kafka. What waiting may mend is thrown as <see cref="Confluent.Kafka.KafkaException"/>.</summary>
internal interface IPartitionStore
{
    /// <summary>Why surfaces or Greeks are not going out, if they are not.</summary>
    string? PublishFailure { get; }

    Task<PartitionFound> FindAsync(int partition, CancellationToken cancellation);

    /// <summary>Writes a checkpoint behind the rejects before it, and only then commits its offset.</summary>
    Task<CheckpointManifest> CommitAsync(int partition, Checkpoint checkpoint, CancellationToken cancellation);

    /// <summary>The manifest of a partition's last checkpoint, if that is a recent one.</summary>
    Task<CheckpointManifest?> PeekAsync(int partition, CancellationToken cancellation);

    /// <returns>Null if the checkpoint is damaged.</returns>
    Task<SavedPartition?> OpenAsync(CheckpointManifest manifest);

    /// <summary>Completes when the brokers hold the partition's newest surfaces and Greeks.</summary>
    Task FlushAsync(int partition);
}

/// <summary>The way into the graph. Each request takes effect between two records, in the order in which they are made.</summary>
internal interface IQuoteIntake
{
    void Open(PartitionCursor cursor, OpenPartition open);

    /// <summary>Puts a command into the graph, unless its partition has been closed.</summary>
    void Post(PricerInput input);

    void StopReading(int partition);
}
