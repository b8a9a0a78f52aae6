using Confluent.Kafka;
using StreamPricer.Host.Checkpoints;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;

namespace StreamPricer.Host.Service;

/// <summary>Keeps up with topics that grow or are made anew.</summary>
internal sealed class TopicLayouts(ICluster cluster, TopicSettings topics)
{
    private volatile TopicLayout? latest;

    public TopicLayout Latest => latest ?? throw new InvalidOperationException("The brokers have not been asked yet.");

    /// <param name="needsId">Whether to fail if the controller, which alone is asked for a topic's id, does not answer.</param>
    /// <exception cref="KafkaException">No broker answers, or a topic is missing.</exception>
    public async Task<TopicLayout> RefreshAsync(bool needsId)
    {
        var counts = Task.WhenAll(cluster.PartitionsAsync(topics.Quotes), cluster.PartitionsAsync(topics.Checkpoints));
        var id = IdAsync(needsId);
        await Task.WhenAll(counts, id).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        int[] partitions = await counts;
        return latest = new TopicLayout(partitions[0], partitions[1], await id);
    }

    private async Task<string?> IdAsync(bool isNeeded)
    {
        try
        {
            return await cluster.TopicIdAsync(topics.Quotes);
        }
        catch (KafkaException) when (!isNeeded)
        {
            return null;
        }
    }
}
