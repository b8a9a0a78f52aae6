using Confluent.Kafka;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;

namespace StreamPricer.Host.Exchanges;

/// <summary>Sends a board's quotes to the quote topic, one batch at a time. What fails goes again, as it stands by then.</summary>
internal sealed class QuoteRelay(QuoteBoard board, KafkaClients clients, ConnectorMetrics metrics) : IDisposable
{
    /// <summary>Small beside the 100 ms over which exchanges gather their ticks, and enough to put many in one message.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(20);

    /// <summary>A refusal, such as for a missing topic, can come at once.</summary>
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(250);

    private readonly RenewingProducer producer = new(clients, compress: true);
    private readonly Throttle warnings = new();
    private volatile string? obstacle = "waiting for Kafka to take the first quotes";

    /// <summary>Null if the brokers took the last batch; else why not.</summary>
    public string? Obstacle => obstacle;

    /// <summary>Runs until cancelled.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        await Threads.Run(() => WaitForTopic(stop));
        while (true)
        {
            bool failed = board.Due() is [_, ..] quotes && !await TrySendAsync(quotes, stop);
            await Task.Delay(failed ? RetryInterval : Interval, stop);
        }
    }

    public void Dispose() => producer.Dispose();

    /// <summary>A producer would only time out. The probe names the cause, such as a missing topic or a wrong password.</summary>
    private void WaitForTopic(CancellationToken stop)
    {
        using var probe = new ClusterProbe(clients);
        probe.WaitFor([clients.Settings.Topics.Quotes], stop, cause => obstacle = $"waiting for Kafka: {cause}", toWrite: true);
    }

    private async Task<bool> TrySendAsync(Quote[] quotes, CancellationToken stop)
    {
        var topic = new TopicPartition(clients.Settings.Topics.Quotes, Partition.Any);
        try
        {
            await Task.WhenAll(QuoteRecords.Of(quotes).Select(record => producer.SendAsync(topic, record, stop)));
        }
        catch (KafkaException failure)
        {
            string cause = $"{topic.Topic} at {clients.Settings.Brokers} took no quotes ({failure.Error.Reason})";
            obstacle = $"waiting for Kafka: {cause}";
            metrics.CountProduceError();
            if (warnings.Allows())
                clients.Log.WaitingForKafka(cause);
            return false;
        }

        board.Delivered(quotes);
        metrics.CountSent(quotes.Length);
        obstacle = null;
        return true;
    }
}
