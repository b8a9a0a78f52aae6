using Confluent.Kafka;
using StreamPricer.Host.Checkpoints;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Partitions;

namespace StreamPricer.Host.Service;

/// <summary>Asks where our partitions end. That gives the lag, and tells an outage or a stall from a quiet market.</summary>
internal sealed class ClusterWatch(ICluster cluster, TopicLayouts layouts, string topic, IDictionary<int, long> lag)
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private Dictionary<int, long> heldBackAt = [];

    /// <param name="reading">The partitions that are being read.</param>
    /// <returns>The topics' layout, if the brokers answer; and what is wrong at this moment, if anything is.</returns>
    public async Task<(TopicLayout? Layout, Trouble? Trouble)> LookAsync(IReadOnlyList<PartitionCursor> reading)
    {
        int[] partitions = [.. reading.Select(cursor => cursor.Partition)];
        foreach (int gone in lag.Keys.Except(partitions))
            lag.Remove(gone);

        TopicLayout? layout = null;
        try
        {
            layout = await layouts.RefreshAsync(needsId: false);

            // In this order, so that a readable end below the end is no accident of timing.
            var ends = await cluster.OffsetsAsync(topic, partitions, LogEdge.End);
            var readable = await cluster.OffsetsAsync(topic, partitions, LogEdge.ReadableEnd);
            foreach (var cursor in reading.Where(cursor => ends.ContainsKey(cursor.Partition)))
                lag[cursor.Partition] = long.Max(0, ends[cursor.Partition] - cursor.Next);

            var before = heldBackAt;
            heldBackAt = readable.Where(end => end.Value < ends.GetValueOrDefault(end.Key)).ToDictionary();
            var troubles = partitions.Except(ends.Keys).Select(Leaderless).Concat(heldBackAt.Intersect(before).Select(Stall));
            return (layout, troubles.FirstOrDefault());
        }
        catch (KafkaException failure)
        {
            return (layout, Trouble.Outage(failure.Message));
        }
    }

    private Trouble Leaderless(int partition) => Trouble.Outage($"no leader answers for partition {partition} of {topic}");

    private Trouble Stall(KeyValuePair<int, long> held) =>
        new($"partition {held.Key} of {topic} cannot be read past offset {held.Value}, where a producer's transaction is open");
}
