using Confluent.Kafka;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;

namespace StreamPricer.Host.Service;

/// <summary>Told what the group decides, on the member's thread. The group waits for each call to return.</summary>
internal interface IGroupListener
{
    /// <param name="added">The partitions that have come.</param>
    /// <param name="owned">All that are ours now.</param>
    void OnAssigned(IReadOnlyList<int> added, IReadOnlySet<int> owned);

    /// <param name="partitions">Those that go.</param>
    /// <param name="lost">Whether the group has given up on this member, and has passed them on already.</param>
    void OnRevoked(IReadOnlyList<int> partitions, bool lost);
}

/// <summary>
/// The instance's place in the consumer group. It learns which partitions are ours and commits their offsets, and reads no quotes:
/// a partition is read only once its books are back, and a hand-over here never holds up the others.
/// </summary>
internal sealed class GroupMember
{
    private static readonly TimeSpan PollTime = TimeSpan.FromMilliseconds(50);

    private readonly KafkaClients clients;
    private readonly IConsumer<byte[]?, byte[]?> consumer;
    private readonly BlockingCalls<int, long> lookUps;
    private readonly BlockingCalls<TopicPartitionOffset, bool> commits;
    private readonly HashSet<int> owned = [];
    private readonly Throttle errors = new();
    private IGroupListener? listener;
    private bool mustPause;

    public GroupMember(KafkaClients clients)
    {
        (this.clients, lookUps, commits) = (clients, new(LookUp), new(Commit));
        consumer = clients.Member(builder => builder
            .SetPartitionsAssignedHandler((_, partitions) => OnAssigned(partitions))
            .SetPartitionsRevokedHandler((_, partitions) => GiveUp([.. partitions.Select(one => one.Partition.Value)], lost: false))
            .SetPartitionsLostHandler((_, partitions) => GiveUp([.. partitions.Select(one => one.Partition.Value)], lost: true)));
    }

    /// <summary>Stays in the group until cancelled, then hands every partition over and leaves. It blocks.</summary>
    public void Run(IGroupListener told, CancellationToken stop)
    {
        listener = told;
        try
        {
            consumer.Subscribe(clients.Settings.Topics.Quotes);
            while (!stop.IsCancellationRequested)
                Poll();
        }
        finally
        {
            // Before closing, which would refuse the last commits.
            GiveUp([.. owned], lost: false);
            Leave();
        }
    }

    /// <summary>Commits an offset. The group refuses one from a member that it has given up on.</summary>
    public Task CommitAsync(int partition, long offset) => commits.CallAsync(new TopicPartitionOffset(Quotes(partition), offset));

    /// <returns>Negative if the group has none.</returns>
    public Task<long> CommittedAsync(int partition) => lookUps.CallAsync(partition);

    private TopicPartition Quotes(int partition) => new(clients.Settings.Topics.Quotes, partition);

    private void Commit(IReadOnlyList<Call<TopicPartitionOffset, bool>> calls)
    {
        consumer.Commit(calls.GroupBy(call => call.Request.Partition).Select(same => same.Last().Request));
        foreach (var call in calls)
            call.SetResult(true);
    }

    private void LookUp(IReadOnlyList<Call<int, long>> calls)
    {
        var committed = consumer.Committed(calls.Select(call => call.Request).Distinct().Select(Quotes), ClusterProbe.Patience)
            .ToDictionary(found => found.Partition.Value, found => found.Offset.Value);
        foreach (var call in calls)
            call.SetResult(committed[call.Request]);
    }

    private void Leave()
    {
        listener = null;
        lookUps.Dispose();
        commits.Dispose();
        try
        {
            consumer.Close();
        }
        catch (KafkaException failure)
        {
            clients.Log.ClientError(failure.Message);
        }

        consumer.Dispose();
    }

    private void Poll()
    {
        try
        {
            consumer.Consume(PollTime);
            if (mustPause)
                consumer.Pause(consumer.Assignment);
            mustPause = false;
        }
        catch (KafkaException failure) when (!failure.Error.IsFatal && failure.Error.Code != ErrorCode.Local_Fatal)
        {
            if (errors.Allows())
                clients.Log.ClientError(failure.Message);
        }
    }

    private List<TopicPartitionOffset> OnAssigned(List<TopicPartition> partitions)
    {
        var added = partitions.ConvertAll(partition => partition.Partition.Value);
        owned.UnionWith(added);
        listener?.OnAssigned(added, owned);
        mustPause = true;
        return partitions.ConvertAll(partition => new TopicPartitionOffset(partition, Offset.End));
    }

    private void GiveUp(int[] partitions, bool lost)
    {
        owned.ExceptWith(partitions);
        listener?.OnRevoked(partitions, lost);
    }
}
