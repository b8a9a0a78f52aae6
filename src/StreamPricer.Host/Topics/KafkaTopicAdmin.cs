using Confluent.Kafka;
using Confluent.Kafka.Admin;
using StreamPricer.Host.Kafka;

namespace StreamPricer.Host.Topics;

/// <summary>The admin API of real brokers, and as much of it as the embedded one can imitate.</summary>
internal sealed class KafkaTopicAdmin(KafkaClients clients, ClusterProbe probe) : ITopicAdmin
{
    private const int UsualReplicas = 3;

    // A controller answers only when the change is in force.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    public async Task<TopicState?> DescribeAsync(string topic)
    {
        var found = (await Threads.Run(() => probe.Metadata(topic))).Topics[0];

        // The second is said of a topic that is still being created.
        if (found.Error.Code is ErrorCode.UnknownTopicOrPart or ErrorCode.LeaderNotAvailable)
            return null;
        if (found.Error.IsError || found.Partitions.Count == 0)
            throw new KafkaException(found.Error);

        var state = new TopicState(found.Partitions.Count, found.Partitions[0].Replicas.Length, Config: null);
        return clients.IsEmbedded ? state : state with { Config = await ConfigAsync(topic), Rights = await RightsAsync(topic) };
    }

    public async Task CreateAsync(TopicPlan plan, int partitions, short? replicas)
    {
        int brokers = (await Threads.Run(() => probe.Metadata(plan.Name))).Brokers.Count;
        if (clients.IsEmbedded)
        {
            await Threads.Run(() => probe.MakeOnEmbedded(plan.Name));
            return;
        }

        var wanted = new TopicSpecification
        {
            Name = plan.Name,
            NumPartitions = partitions,
            ReplicationFactor = replicas ?? (short)int.Min(UsualReplicas, brokers),
            Configs = new(plan.Config),
        };
        try
        {
            await probe.Admin.CreateTopicsAsync([wanted], new() { RequestTimeout = Patience, OperationTimeout = Patience });
        }
        catch (CreateTopicsException refusal) when (refusal.Results[0].Error.Code == ErrorCode.TopicAlreadyExists)
        {
            // Another instance's start-up script was quicker.
        }
    }

    public Task ConfigureAsync(string topic, IReadOnlyDictionary<string, string> config)
    {
        var entries = config.Select(
            setting => new ConfigEntry { Name = setting.Key, Value = setting.Value, IncrementalOperation = AlterConfigOpType.Set });
        return probe.Admin.IncrementalAlterConfigsAsync(new() { [Resource(topic)] = [.. entries] }, new() { RequestTimeout = Patience });
    }

    public Task GrowAsync(string topic, int partitions) => probe.Admin.CreatePartitionsAsync(
        [new() { Topic = topic, IncreaseTo = partitions }], new() { RequestTimeout = Patience, OperationTimeout = Patience });

    private static ConfigResource Resource(string topic) => new() { Type = ResourceType.Topic, Name = topic };

    private async Task<IReadOnlyDictionary<string, string>?> ConfigAsync(string topic)
    {
        try
        {
            var found = await probe.Admin.DescribeConfigsAsync([Resource(topic)], new() { RequestTimeout = ClusterProbe.Patience });
            return found[0].Entries.Values.Where(entry => entry.Value is not null).ToDictionary(entry => entry.Name, entry => entry.Value);
        }
        catch (KafkaException refusal) when (refusal is DescribeConfigsException or { Error.Code: ErrorCode.Local_UnsupportedFeature })
        {
            return null;
        }
    }

    // KIP-430: brokers say what the asker may do, and that takes no right but Describe.
    private async Task<IReadOnlyList<AclOperation>?> RightsAsync(string topic)
    {
        var options = new DescribeTopicsOptions { RequestTimeout = ClusterProbe.Patience, IncludeAuthorizedOperations = true };
        try
        {
            var found = await probe.Admin.DescribeTopicsAsync(TopicCollection.OfTopicNames([topic]), options);
            return found.TopicDescriptions[0].AuthorizedOperations is { Count: > 0 } rights ? rights : null;
        }
        catch (DescribeTopicsException)
        {
            // This broker has not yet heard of a new topic.
            return null;
        }
    }
}
