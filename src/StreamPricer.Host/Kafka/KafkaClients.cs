using System.Text.Json;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Shell;
using Properties = System.Collections.Generic.Dictionary<string, string>;

namespace StreamPricer.Host.Kafka;

/// <summary>Makes librdkafka's clients: our defaults first, then the user's settings, then what correctness needs.</summary>
internal sealed class KafkaClients(Settings settings, ILogger log)
{
    public const string LargestMessageBytes = "17825792";

    private const long BulkFetchBytes = 32 << 20;

    private readonly Throttle errors = new();

    public Settings Settings => settings;

    public ILogger Log => log;

    /// <summary>Whether the brokers are the embedded ones. <see cref="ClusterProbe"/> finds out.</summary>
    public bool IsEmbedded { get; set; }

    /// <summary>Whether the group is to use Kafka 4.0's protocol, KIP-848.</summary>
    public bool UsesNewerGroupProtocol => ConsumerSetting("group.protocol") == "consumer";

    // librdkafka refuses a fetch limit that leaves less than 512 bytes of a response for the protocol.
    private long LargestFetchBytes =>
        long.TryParse(ConsumerSetting("receive.message.max.bytes"), out long bytes) ? bytes - 512 : long.MaxValue;

    /// <param name="onConnectionFailure">Told librdkafka's note on each connection that fails.</param>
    /// <param name="makesTopics">Whether asking after a topic creates it, on brokers that create topics on demand.</param>
    public IAdminClient Admin(Action<string>? onConnectionFailure = null, bool makesTopics = false)
    {
        // Its questions are small, and every restore waits for them: a connection that has gone silent is dropped soon.
        var ours = new Properties { ["socket.timeout.ms"] = "10000" };
        var config = Merge(ours, makesTopics ? new Properties { ["allow.auto.create.topics"] = "true" } : []);
        return Build(new AdminClientBuilder(config).SetErrorHandler(OnError).SetLogHandler((client, line) =>
        {
            OnLog(client, line);
            if (line.Facility == "FAIL" && line.Level != SyslogLevel.Debug)
                onConnectionFailure?.Invoke(line.Message);
        }).Build);
    }

    /// <param name="compress">Whether the messages are worth the time that it takes.</param>
    /// <param name="patience">How long a message may wait for a broker before it fails.</param>
    public IProducer<byte[]?, byte[]?> Producer(bool compress, TimeSpan patience)
    {
        var ours = new Properties
        {
            ["enable.idempotence"] = "true",
            ["partitioner"] = "murmur2_random",
            ["linger.ms"] = "0",
            ["compression.type"] = compress ? "lz4" : "none",
            ["message.timeout.ms"] = $"{(int)patience.TotalMilliseconds}",
            ["message.max.bytes"] = LargestMessageBytes,
            ["queue.buffering.max.kbytes"] = "65536",
            ["dotnet.producer.delivery.report.fields"] = "status",
        };
        var builder = new ProducerBuilder<byte[]?, byte[]?>(Merge(ours, settings.Producer));
        return Build(builder.SetLogHandler(OnLog).SetErrorHandler(OnError).Build);
    }

    /// <summary>A consumer that is told what to read, and joins no group.</summary>
    /// <param name="throughRetention">Whether it is read through <see cref="Retention"/>, which finds a lost place again.</param>
    public IConsumer<byte[]?, byte[]?> Reader(bool throughRetention = false) => Reader(
        new Properties
        {
            // Kafka answers a waiting fetch as soon as a record arrives. The embedded broker sits out the whole wait.
            ["fetch.wait.max.ms"] = IsEmbedded ? "1" : "100",
            ["queued.max.messages.kbytes"] = "16384",

            // These count compressed bytes, and quotes unpack to ten times their size.
            ["fetch.max.bytes"] = "2097152",
            ["max.partition.fetch.bytes"] = "131072",
        },
        reset: throughRetention && IsEmbedded ? "error" : "earliest");

    /// <summary>A reader of large records that are there already.</summary>
    public IConsumer<byte[]?, byte[]?> BulkReader() => Reader(
        new Properties
        {
            // The next stretch waits behind the fetch that follows the last, which Kafka holds if that has reached the end.
            ["fetch.wait.max.ms"] = "1",

            // Only the first partition of a fetch may exceed its limit (KIP-74), so a lower one would serve them one at a time.
            ["fetch.max.bytes"] = $"{long.Min(BulkFetchBytes, LargestFetchBytes)}",
            ["max.partition.fetch.bytes"] = "1048576",
        },
        reset: "earliest");

    /// <summary>A consumer that holds a place in the group and commits its offsets.</summary>
    public IConsumer<byte[]?, byte[]?> Member(Func<ConsumerBuilder<byte[]?, byte[]?>, ConsumerBuilder<byte[]?, byte[]?>> withHandlers)
    {
        // Under the newer protocol the broker sets these, and librdkafka refuses them.
        var ours = UsesNewerGroupProtocol ? [] : new Properties
        {
            ["group.protocol"] = "classic",
            ["partition.assignment.strategy"] = "cooperative-sticky",
            ["session.timeout.ms"] = "6000",
            ["heartbeat.interval.ms"] = "500",
        };

        // This is how the group learns of new partitions, which nobody reads until then.
        ours["topic.metadata.refresh.interval.ms"] = "5000";
        return Consumer(ConsumerConfig(ours), withHandlers);
    }

    public string? ConsumerSetting(string name) => settings.Consumer.GetValueOrDefault(name) ?? settings.Kafka.GetValueOrDefault(name);

    private static IEnumerable<string> KnownNames() => typeof(ConsumerConfig).GetProperties().Concat(typeof(ProducerConfig).GetProperties())
        .Select(property => JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name).Replace('_', '.'));

    private static string Advice(string refusal) =>
        refusal.Contains("mechanism GSSAPI", StringComparison.Ordinal)
            ? ". Kerberos, the default sasl.mechanism, needs libsasl2.so.3, which Debian, Ubuntu and our image lack"
        : refusal.Split('"') is ["No such configuration property: ", var name, ..] && Spelling.Nearest(name, [.. KnownNames()]) is { } meant
            ? $". Did you mean '{meant}'?"
        : "";

    private IConsumer<byte[]?, byte[]?> Reader(Properties ours, string reset)
    {
        (ours["fetch.queue.backoff.ms"], ours["fetch.error.backoff.ms"]) = ("5", "100");
        ours["dotnet.consumer.consume.result.fields"] = "timestamp";
        var config = ConsumerConfig(ours);
        (config["enable.partition.eof"], config["auto.offset.reset"]) = ("true", reset);
        config.Remove("group.instance.id");

        // librdkafka refuses a fetch limit below the message limit, which a user may have raised for every client.
        if (ConsumerSetting("message.max.bytes") is not null && ConsumerSetting("fetch.max.bytes") is null)
            config.Remove("fetch.max.bytes");
        return Consumer(config, builder => builder);
    }

    private IConsumer<byte[]?, byte[]?> Consumer(
        Properties config, Func<ConsumerBuilder<byte[]?, byte[]?>, ConsumerBuilder<byte[]?, byte[]?>> finish) =>
        Build(() => finish(new ConsumerBuilder<byte[]?, byte[]?>(config).SetLogHandler(OnLog).SetErrorHandler(OnError)).Build());

    private Properties ConsumerConfig(Properties ours)
    {
        if (ConsumerSetting("enable.auto.commit") is { } automatic && !automatic.Equals("false", StringComparison.OrdinalIgnoreCase))
            throw new BadInputException("enable.auto.commit must stay false: offsets are committed with the checkpoints that cover them.");

        var config = Merge(ours, settings.Consumer);
        (config["group.id"], config["enable.auto.commit"], config["enable.auto.offset.store"]) = (settings.Group, "false", "false");
        return config;
    }

    private Properties Merge(Properties ours, IReadOnlyDictionary<string, string> own)
    {
        var config = new Properties
        {
            ["client.id"] = "streampricer",
            ["reconnect.backoff.max.ms"] = "1000",
            ["topic.metadata.refresh.interval.ms"] = "30000",
            ["socket.keepalive.enable"] = "true",
            ["socket.nagle.disable"] = "true",
            ["enable.metrics.push"] = "false",

            // A topic made on demand has one partition and the wrong cleanup.
            ["allow.auto.create.topics"] = "false",
        };
        foreach (var (name, value) in ours.Concat(settings.Kafka).Concat(own))
            config[name] = value;
        config["bootstrap.servers"] = BrokerList.Checked(settings.Brokers);
        return config;
    }

    private T Build<T>(Func<T> build)
    {
        try
        {
            return build();
        }
        catch (Exception refusal) when (refusal is ArgumentException or InvalidOperationException)
        {
            throw new BadInputException($"Kafka settings: {Logs.Hide(refusal.Message, settings.Secrets)}{Advice(refusal.Message)}");
        }
    }

    // Every line that matters also comes as an error. The rest are for whoever turns on librdkafka's own debugging.
    private void OnLog(IClient client, LogMessage line)
    {
        if (line.Level == SyslogLevel.Debug)
            log.ClientTrace(line.Name, line.Message);
        else
            log.ClientNote(line.Name, line.Message);
    }

    private void OnError(IClient client, Error error)
    {
        if (error.IsFatal || (error.Code != ErrorCode.Local_AllBrokersDown && errors.Allows()))
            log.ClientError(error.Reason);
    }
}
