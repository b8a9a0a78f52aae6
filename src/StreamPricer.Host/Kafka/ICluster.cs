using Confluent.Kafka;

namespace StreamPricer.Host.Kafka;

/// <summary>What the brokers say of a topic. A question that gets no answer throws <see cref="KafkaException"/>, with the cause.</summary>
internal interface ICluster
{
    Task<int> PartitionsAsync(string topic);

    /// <summary>What tells a topic from an earlier one of its name. Null where the brokers keep none, as before Kafka 2.8.</summary>
    Task<string?> TopicIdAsync(string topic);

    /// <summary>The offsets of those of the partitions whose leaders answer.</summary>
    Task<IReadOnlyDictionary<int, long>> OffsetsAsync(string topic, IReadOnlyCollection<int> partitions, LogEdge edge);
}

internal enum LogEdge
{
    /// <summary>The oldest record still held.</summary>
    Start,

    /// <summary>The end of what a consumer can read, which an open transaction holds back: Kafka's last stable offset.</summary>
    ReadableEnd,

    /// <summary>The end of what has been written: Kafka's high watermark.</summary>
    End,
}

internal static class ClusterQuestions
{
    /// <exception cref="KafkaException">The partition's leader did not answer.</exception>
    public static async Task<long> OffsetAsync(this ICluster cluster, string topic, int partition, LogEdge edge) =>
        (await cluster.OffsetsAsync(topic, [partition], edge)).TryGetValue(partition, out long offset)
            ? offset
            : throw new KafkaException(new Error(ErrorCode.LeaderNotAvailable, $"no leader answers for partition {partition} of {topic}"));

    /// <summary>The offsets from which and up to which a partition can be read.</summary>
    /// <exception cref="KafkaException">The partition's leader did not answer.</exception>
    public static async Task<(long Start, long End)> HeldAsync(this ICluster cluster, string topic, int partition)
    {
        long[] edges = await Task.WhenAll(
            cluster.OffsetAsync(topic, partition, LogEdge.Start), cluster.OffsetAsync(topic, partition, LogEdge.ReadableEnd));
        return (edges[0], edges[1]);
    }
}
