using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging.Abstractions;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Topics;

namespace StreamPricer.Host.Tests.Rig;

/// <summary>Brokers with fresh topics, and settings under which a pricer reacts quickly.</summary>
internal sealed class TestCluster : IDisposable
{
    /// <summary>
    /// Points the tests that need no faults in the brokers at a real cluster, where they make and delete their own topics.
    /// </summary>
    public const string BrokersVariable = "STREAMPRICER_TEST_BROKERS";

    public const int Partitions = 4;

    private readonly EmbeddedBroker? embedded;
    private RenewingProducer producer;

    private TestCluster(EmbeddedBroker? embedded, Settings settings)
    {
        this.embedded = embedded;
        Settings = settings with
        {
            CheckpointInterval = TimeSpan.FromMilliseconds(500),
            Http = "off",
            Log = new LogSettings { Format = LogFormat.Json },
            Defaults = new() { StaleAfter = TimeSpan.FromHours(1) },
        };
        Clients = new KafkaClients(Settings, NullLogger.Instance);
        producer = new RenewingProducer(Clients, compress: true);
    }

    public Settings Settings { get; set; }

    public KafkaClients Clients { get; }

    public EmbeddedBroker Broker => embedded ?? throw new InvalidOperationException("Only the embedded broker fails on request.");

    public static TestCluster Embedded(int brokers = 1, int partitions = Partitions)
    {
        var broker = EmbeddedBroker.Start(partitions: partitions, brokers: brokers);
        var consumer = new Dictionary<string, string> { ["session.timeout.ms"] = "3000", ["fetch.wait.max.ms"] = "20" };
        return new TestCluster(broker, new Settings { Brokers = broker.Address, Consumer = consumer });
    }

    /// <summary>The real cluster if <see cref="BrokersVariable"/> names one, else the embedded broker.</summary>
    public static async Task<TestCluster> AnyAsync()
    {
        if (Environment.GetEnvironmentVariable(BrokersVariable) is not { Length: > 0 } brokers)
            return Embedded();

        string name = $"streampricer-test-{Guid.NewGuid():N}";
        var topics = new TopicSettings
        {
            Quotes = $"{name}-quotes",
            Surfaces = $"{name}-surfaces",
            Greeks = $"{name}-greeks",
            Rejects = $"{name}-rejects",
            Checkpoints = $"{name}-checkpoints",
        };
        var security = SettingsLoader.Load(null, Environment.GetEnvironmentVariables(), []).Kafka;
        var cluster = new TestCluster(null, new Settings { Brokers = brokers, Group = name, Topics = topics, Kafka = security });
        using var admin = cluster.Clients.Admin();
        await admin.CreateTopicsAsync(TopicPlan.Of(topics).Select(plan => new TopicSpecification
        {
            Name = plan.Name,
            NumPartitions = Partitions,

            // The tests read every surface.
            Configs = new(plan.Config) { ["min.compaction.lag.ms"] = "3600000" },
        }));
        return cluster;
    }

    public byte[] ConfigFile() => JsonSerializer.SerializeToUtf8Bytes(Settings, SettingsJson.Options);

    /// <summary>Puts a message on the quote topic, however many tries that takes.</summary>
    public async Task<long> ProduceAsync(int partition, string? key, byte[]? value)
    {
        long offset = 0;
        await Eventually.ClearAsync(async () =>
        {
            try
            {
                var message = new Message<byte[]?, byte[]?> { Key = key is null ? null : Encoding.UTF8.GetBytes(key), Value = value };
                offset = await producer.SendAsync(new TopicPartition(Settings.Topics.Quotes, partition), message, CancellationToken.None);
                return null;
            }
            catch (KafkaException failure)
            {
                return failure.Message;
            }
        });
        return offset;
    }

    public async Task DeleteTopicAsync(string topic)
    {
        embedded?.DeleteTopic(topic);
        if (embedded is not null)
            return;
        using var admin = Clients.Admin();
        await admin.DeleteTopicsAsync([topic]);
        await Eventually.TrueAsync(() => !TopicNames().Contains(topic), "the topic went");
    }

    /// <summary>Deletes the quote topic and creates it again.</summary>
    public void RemakeQuoteTopic(int partitions = Partitions)
    {
        Broker.DeleteTopic(Settings.Topics.Quotes);
        Broker.CreateTopic(Settings.Topics.Quotes, partitions);
        producer.Dispose();
        producer = new RenewingProducer(Clients, compress: true);
    }

    /// <summary>The names of all topics. Asking creates none.</summary>
    public IEnumerable<string> TopicNames()
    {
        using var admin = Clients.Admin();
        return [.. admin.GetMetadata(TimeSpan.FromMinutes(1)).Topics.Select(topic => topic.Topic)];
    }

    /// <summary>All that a topic holds now, headers included.</summary>
    public List<ConsumeResult<byte[]?, byte[]?>> ReadAll(string topic)
    {
        var whole = new Dictionary<string, string>(Settings.Consumer) { ["dotnet.consumer.consume.result.fields"] = "all" };
        var reader = new TopicReader(new KafkaClients(Settings with { Consumer = whole }, NullLogger.Instance), topic, Offset.Beginning);
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        return [.. reader.Read(patience.Token).TakeWhile(_ => !reader.HasCaughtUp).OfType<ConsumeResult<byte[]?, byte[]?>>()];
    }

    public void Dispose()
    {
        producer.Dispose();
        embedded?.Dispose();
        if (embedded is not null)
            return;
        using var admin = Clients.Admin();
        admin.DeleteTopicsAsync(Settings.Topics.All).Wait();
    }
}
