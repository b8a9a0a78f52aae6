using Confluent.Kafka.Admin;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;

namespace StreamPricer.Host.Topics;

/// <summary>What one of the service's topics should be.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Rights">What the service does with it.</param>
/// <param name="OtherCleanup">What goes wrong if it is compacted and should not be, or the other way round.</param>
/// <param name="Config">The settings that it is created with.</param>
internal sealed record TopicPlan(string Name, AclOperation[] Rights, string OtherCleanup, IReadOnlyDictionary<string, string> Config)
{
    public const string Cleanup = "cleanup.policy";
    public const string MessageBytes = "max.message.bytes";
    public const string RetentionBytes = "retention.bytes";
    public const string SegmentBytes = "segment.bytes";

    private const string Hour = "3600000", Day = "86400000", Week = "604800000", TenMinutes = "600000";

    // Kafka neither compacts nor deletes the segment that is being written, and its default is 1 GiB.
    private const string SmallSegment = "67108864";
    private const string FourSegments = "268435456";

    public static IReadOnlyList<TopicPlan> Of(TopicSettings topics) =>
    [
        Plan(
            topics.Quotes, [AclOperation.Read], "only the last message of each underlying is kept, so QUOTES ARE LOST without a trace",
            (Cleanup, "delete"), ("retention.ms", Day), (MessageBytes, KafkaClients.LargestMessageBytes)),
        Plan(
            topics.Surfaces, [AclOperation.Write], "a quiet underlying's surface expires, and a new subscriber reads the whole history",
            (Cleanup, "compact"), (SegmentBytes, SmallSegment), ("segment.ms", TenMinutes),
            (MessageBytes, KafkaClients.LargestMessageBytes)),
        Plan(
            topics.Greeks, [AclOperation.Write], "only one expiry of each underlying is kept",
            (Cleanup, "delete"), ("retention.ms", Hour), (RetentionBytes, FourSegments), (SegmentBytes, SmallSegment),
            ("segment.ms", TenMinutes), (MessageBytes, KafkaClients.LargestMessageBytes)),
        Plan(
            topics.Rejects, [AclOperation.Write], "only one reject of each key is kept, and one without a key is refused",
            (Cleanup, "delete"), ("retention.ms", Week), (MessageBytes, KafkaClients.LargestMessageBytes)),
        Plan(
            topics.Checkpoints, [AclOperation.Read, AclOperation.Write], "an unfinished checkpoint can wipe out the last whole one",
            (Cleanup, "delete"), ("retention.ms", Week), (RetentionBytes, FourSegments), (SegmentBytes, SmallSegment)),
    ];

    private static TopicPlan Plan(string name, AclOperation[] rights, string otherCleanup, params (string Key, string Value)[] config) =>
        new(name, rights, otherCleanup, config.ToDictionary());
}
