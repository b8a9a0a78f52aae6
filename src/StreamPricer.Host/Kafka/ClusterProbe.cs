using Confluent.Kafka;
using Confluent.Kafka.Admin;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Kafka;

/// <summary>Asks the brokers whether they are there, what they are, and how their topics are laid out.</summary>
internal sealed class ClusterProbe : ICluster, IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(250);

    private readonly KafkaClients clients;
    private readonly ConnectionFaults faults = new();
    private readonly BlockingCalls<string, int> counts;
    private readonly CountdownEvent asking = new(1);
    private volatile bool hasController, lacksController, closed;

    public ClusterProbe(KafkaClients clients) =>
        (this.clients, Admin, counts) = (clients, clients.Admin(faults.Note), new BlockingCalls<string, int>(Count));

    public IAdminClient Admin { get; }

    /// <summary>Waits until every one of the topics can be used, saying why it waits.</summary>
    /// <param name="topics">The topics.</param>
    /// <param name="cancellation">Ends the wait.</param>
    /// <param name="onWaiting">Told the reason each time.</param>
    /// <param name="limit">How long to try before throwing <see cref="CommandFailedException"/>; for ever by default.</param>
    /// <param name="toWrite">Whether the embedded broker, which has no admin API, is to make those that it lacks.</param>
    public void WaitFor(
        IReadOnlyList<string> topics,
        CancellationToken cancellation,
        Action<string>? onWaiting = null,
        TimeSpan? limit = null,
        bool toWrite = false) => Retry(() => Check(topics, toWrite), onWaiting, limit, cancellation);

    /// <summary>Waits until a broker answers, whatever it says of the topic.</summary>
    /// <exception cref="CommandFailedException">None has within the limit.</exception>
    public void WaitForAnswer(string topic, TimeSpan limit, CancellationToken cancellation) =>
        Retry(() => Metadata(topic), onWaiting: null, limit, cancellation);

    /// <summary>One try of <see cref="WaitFor"/>. It also finds out <see cref="KafkaClients.IsEmbedded"/>.</summary>
    /// <exception cref="KafkaException">No broker answers, or a topic is missing or forbidden.</exception>
    public void Check(IReadOnlyList<string> topics, bool toWrite)
    {
        foreach (string topic in topics)
        {
            var found = Metadata(topic).Topics[0];
            if (toWrite && clients.IsEmbedded && found.Error.Code == ErrorCode.UnknownTopicOrPart)
                MakeOnEmbedded(topic);
            else
                PartitionsOf(found);
        }
    }

    /// <summary>The brokers, and a topic or why it cannot be used. It blocks.</summary>
    /// <exception cref="KafkaException">No broker answers.</exception>
    public Metadata Metadata(string topic)
    {
        try
        {
            var metadata = Admin.GetMetadata(topic, Patience);
            faults.Clear();

            // Any answer carries the cluster's id, so this asks nobody.
            string? id = Admin.ClusterId(TimeSpan.Zero);
            clients.IsEmbedded = id?.StartsWith(EmbeddedBroker.ClusterIdPrefix, StringComparison.Ordinal) == true;
            return metadata;
        }
        catch (KafkaException failure)
        {
            string cause = Logs.Hide(faults.Explain(clients.Settings.Brokers, failure.Message), clients.Settings.Secrets);
            throw new KafkaException(new Error(failure.Error.Code, cause));
        }
    }

    /// <summary>That broker makes a topic only for a client that asks after it and allows that.</summary>
    public void MakeOnEmbedded(string topic)
    {
        using var maker = clients.Admin(makesTopics: true);
        clients.Log.TopicMade(topic, PartitionsOf(maker.GetMetadata(topic, Patience).Topics[0]));
    }

    public Task<int> PartitionsAsync(string topic) => counts.CallAsync(topic);

    public async Task<string?> TopicIdAsync(string topic)
    {
        if (lacksController)
            return null;
        var options = new DescribeTopicsOptions { RequestTimeout = Patience };
        try
        {
            var found = await AskAsync(() => Admin.DescribeTopicsAsync(TopicCollection.OfTopicNames([topic]), options));
            hasController = true;
            var id = found.TopicDescriptions[0].TopicId;
            return id is null || (id.MostSignificantBits == 0 && id.LeastSignificantBits == 0) ? null : $"{id}";
        }
        catch (KafkaException failure) when (failure.Error.Code == ErrorCode.Local_TimedOut && clients.IsEmbedded && !hasController)
        {
            // librdkafka asks the controller, and its own cluster names none when another program starts it.
            lacksController = true;
            return null;
        }
    }

    public async Task<IReadOnlyDictionary<int, long>> OffsetsAsync(string topic, IReadOnlyCollection<int> partitions, LogEdge edge)
    {
        if (partitions.Count == 0)
            return new Dictionary<int, long>();

        bool committedOnly = edge == LogEdge.ReadableEnd && clients.ConsumerSetting("isolation.level") != "read_uncommitted";
        var options = new ListOffsetsOptions
        {
            RequestTimeout = Patience,
            IsolationLevel = committedOnly ? IsolationLevel.ReadCommitted : IsolationLevel.ReadUncommitted,
        };
        var wanted = partitions.Select(partition => new TopicPartitionOffsetSpec
        {
            TopicPartition = new TopicPartition(topic, partition),
            OffsetSpec = edge == LogEdge.Start ? OffsetSpec.Earliest() : OffsetSpec.Latest(),
        });
        List<ListOffsetsResultInfo> answers;
        try
        {
            answers = (await AskAsync(() => Admin.ListOffsetsAsync(wanted, options))).ResultInfos;
        }
        catch (ListOffsetsException some)
        {
            answers = some.Result.ResultInfos;
        }
        catch (KafkaException failure)
        {
            throw new KafkaException(new Error(failure.Error.Code, $"the offsets of {topic} cannot be had ({failure.Message})"));
        }

        // A partition whose leader is silent comes back with no error and no offset.
        return answers.Select(answer => answer.TopicPartitionOffsetError).Where(answer => !answer.Error.IsError && answer.Offset >= 0)
            .ToDictionary(answer => answer.Partition.Value, answer => answer.Offset.Value);
    }

    /// <summary>Waits for the questions under way, since the client must outlive them, and cancels later ones.</summary>
    public void Dispose()
    {
        closed = true;
        asking.Signal();
        counts.Dispose();
        asking.Wait(2 * Patience);
        Admin.Dispose();
    }

    private static int PartitionsOf(TopicMetadata found) => found.Error.Code switch
    {
        ErrorCode.NoError when found.Partitions.Count > 0 => found.Partitions.Count,
        ErrorCode.UnknownTopicOrPart => throw new KafkaException(new Error(
            found.Error.Code, $"the topic {found.Topic} does not exist: check its name, or create it with 'streampricer topics'")),
        _ => throw new KafkaException(new Error(found.Error.Code, $"the topic {found.Topic} cannot be used ({found.Error.Reason})")),
    };

    private void Retry(Action attempt, Action<string>? onWaiting, TimeSpan? limit, CancellationToken cancellation)
    {
        var throttle = new Throttle();
        long started = TimeProvider.System.GetTimestamp();
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                attempt();
                return;
            }
            catch (KafkaException failure)
            {
                if (TimeProvider.System.GetElapsedTime(started) > limit)
                    throw new CommandFailedException($"Gave up waiting for Kafka: {failure.Message}.", failure);
                onWaiting?.Invoke(failure.Message);
                if (throttle.Allows())
                    clients.Log.WaitingForKafka(failure.Message);
                cancellation.WaitHandle.WaitOne(RetryInterval);
            }
        }
    }

    private async Task<T> AskAsync<T>(Func<Task<T>> question)
    {
        if (closed || !asking.TryAddCount())
            throw new OperationCanceledException();
        try
        {
            return await question();
        }
        finally
        {
            asking.Signal();
        }
    }

    private void Count(IReadOnlyList<Call<string, int>> calls)
    {
        foreach (var same in calls.GroupBy(call => call.Request))
        {
            int count = PartitionsOf(Metadata(same.Key).Topics[0]);
            foreach (var call in same)
                call.SetResult(count);
        }
    }
}
