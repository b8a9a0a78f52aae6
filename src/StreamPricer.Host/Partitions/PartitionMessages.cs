using StreamPricer.Host.Checkpoints;

namespace StreamPricer.Host.Partitions;

// From the group to the supervisor.

/// <summary>The group has settled, and has added these partitions to ours.</summary>
internal sealed record Assigned(IReadOnlyList<int> Partitions);

/// <summary>These partitions are to go, or with <paramref name="Lost"/> have gone. The answer comes when their actors have ended.</summary>
internal sealed record Revoked(IReadOnlyList<int> Partitions, bool Lost);

// From the supervisor to a partition. A TopicLayout and the graph's outputs for the partition come this way too.

/// <summary>Give the partition up: after its last surfaces and checkpoint, or at once if it is lost already.</summary>
internal sealed record GiveUp(bool Lost);

/// <param name="Survey">The last checkpoint of each partition.</param>
/// <param name="FollowsClaim">Whether it was begun after this partition's claim was written.</param>
internal sealed record Surveyed(Survey Survey, bool FollowsClaim);

// From a partition to the supervisor, as is the TopicLayout that it has found.

internal sealed record StageEntered(int Partition, PartitionStage Stage);

/// <summary>The checkpoint that the partition's books now answer to. A claim asks for a survey.</summary>
internal sealed record Checkpointed(int Partition, CheckpointManifest Manifest, bool IsClaim = false);

// From the intake to a partition.

internal sealed record CaughtUp(PartitionCursor Cursor);

/// <summary>So much has been read that a checkpoint should not wait for its time.</summary>
internal sealed record ReadMuch;

internal enum PartitionStage
{
    /// <summary>Looking for the last checkpoint.</summary>
    Restoring,

    /// <summary>Reading the quotes between the checkpoint and the end of the log.</summary>
    CatchingUp,

    /// <summary>Writing a checkpoint, which fences off the former owner, and then looking at the other partitions'.</summary>
    Claiming,

    Publishing,

    /// <summary>Sending the last surfaces and a last checkpoint.</summary>
    HandingOver,
}
