using Confluent.Kafka.Admin;

namespace StreamPricer.Host.Topics;

/// <summary>The part of Kafka's admin API that concerns topics. A refusal throws <see cref="Confluent.Kafka.KafkaException"/>.</summary>
internal interface ITopicAdmin
{
    /// <returns>Null if it does not exist.</returns>
    Task<TopicState?> DescribeAsync(string topic);

    /// <param name="plan">Which, and with what settings.</param>
    /// <param name="partitions">How many.</param>
    /// <param name="replicas">How many; by default three, or as many as there are brokers.</param>
    Task CreateAsync(TopicPlan plan, int partitions, short? replicas);

    /// <summary>Changes these settings, and leaves the others.</summary>
    Task ConfigureAsync(string topic, IReadOnlyDictionary<string, string> config);

    Task GrowAsync(string topic, int partitions);
}

/// <param name="Partitions">How many.</param>
/// <param name="Replicas">How many its first partition has.</param>
/// <param name="Config">Its settings, defaults included; null if they may not be read.</param>
/// <param name="Rights">What this client may do with it; null if the brokers do not say.</param>
internal sealed record TopicState(
    int Partitions, int Replicas, IReadOnlyDictionary<string, string>? Config, IReadOnlyList<AclOperation>? Rights = null);
