using Confluent.Kafka;
using Confluent.Kafka.Admin;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Kafka;

/// <summary>Asks the brokers whether they are there, what they are, and how their topics are laid out.</summary>
internal sealed class ClusterProbe(KafkaClients clients) : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(250);

    private readonly IAdminClient admin = clients.Admin();

    /// <summary>Waits until every one of the topics can be used, saying why it waits.</summary>
    /// <param name="topics">The topics.</param>
    /// <param name="cancellation">Ends the wait.</param>
    /// <param name="onWaiting">Told the reason each time.</param>
    /// <param name="limit">How long to try before throwing <see cref="CommandFailedException"/>; for ever by default.</param>
    /// <returns>How many partitions each has.</returns>
    public Dictionary<string, int> WaitFor(
        IReadOnlyList<string> topics, CancellationToken cancellation, Action<string>? onWaiting = null, TimeSpan? limit = null)
    {
        var throttle = new Throttle();
        long started = TimeProvider.System.GetTimestamp();
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                var partitions = topics.ToDictionary(topic => topic, Partitions);
                clients.IsEmbedded = IsEmbedded();
                return partitions;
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

    /// <summary>How many partitions a topic has. Brokers that create topics on demand create it.</summary>
    /// <exception cref="KafkaException">No broker answers, or the topic is missing or forbidden.</exception>
    public int Partitions(string topic)
    {
        TopicMetadata found;
        try
        {
            found = admin.GetMetadata(topic, Patience).Topics[0];
        }
        catch (KafkaException failure)
        {
            throw new KafkaException(new Error(failure.Error.Code, $"no broker answers at {clients.Settings.Brokers} ({failure.Message})"));
        }

        return found.Error.IsError || found.Partitions.Count == 0
            ? throw new KafkaException(new Error(found.Error.Code, $"the topic {topic} cannot be used ({found.Error.Reason})"))
            : found.Partitions.Count;
    }

    public void Dispose() => admin.Dispose();

    private bool IsEmbedded()
    {
        try
        {
            var cluster = admin.DescribeClusterAsync(new DescribeClusterOptions { RequestTimeout = Patience }).GetAwaiter().GetResult();
            return cluster.ClusterId?.StartsWith(EmbeddedBroker.ClusterIdPrefix, StringComparison.Ordinal) == true;
        }
        catch (KafkaException)
        {
            // librdkafka's cluster names no controller when another program starts it. Taking real brokers for it costs only CPU.
            return true;
        }
    }
}
