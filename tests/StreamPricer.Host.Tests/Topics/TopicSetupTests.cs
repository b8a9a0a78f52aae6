using Confluent.Kafka.Admin;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Tests.Rig;
using StreamPricer.Host.Topics;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Topics;

public sealed class TopicSetupTests
{
    private static readonly TopicSettings Names = new();

    private readonly Brokers brokers = new();

    [Fact]
    public async Task EmptyCluster_GetsTopicsThatPassTheCheck()
    {
        Assert.False((await RunAsync(new(Creates: false, Alters: false))).IsSound);
        Assert.Empty(brokers.Topics);

        var (isSound, report) = await RunAsync(new(Creates: true, Alters: false, Replicas: 2));

        Assert.True(isSound, report);
        Assert.All(Names.All, topic => Assert.Contains($"{topic}: partitions 12, replicas 2", report, StringComparison.Ordinal));
        Assert.Equal([Names.Surfaces], Names.All.Where(topic => brokers.Topics[topic].Config!["cleanup.policy"] == "compact"));
    }

    [Fact]
    public async Task TopicsMadeOnDemand_AreFoundWrongAndMendedOnlyWhenAsked()
    {
        brokers.MakeOnDemand(Names.All);

        var before = await RunAsync(new(Creates: true, Alters: false, Partitions: 6));
        Assert.False(before.IsSound);
        Assert.Contains("warning: vol-surfaces has cleanup.policy=delete and needs compact", before.Report, StringComparison.Ordinal);
        Assert.Contains("warning: streampricer-checkpoints has no retention.bytes", before.Report, StringComparison.Ordinal);
        Assert.Contains("note: option-quotes has one partition", before.Report, StringComparison.Ordinal);
        Assert.Empty(brokers.Grown);

        var after = await RunAsync(new(Creates: true, Alters: true, Partitions: 6));
        Assert.True(after.IsSound, after.Report);
        Assert.DoesNotContain("note:", after.Report, StringComparison.Ordinal);
        Assert.Equal([Names.Checkpoints, Names.Quotes], brokers.Grown);
        Assert.Equal("604800000", brokers.Topics[Names.Quotes].Config!["retention.ms"]);
    }

    [Fact]
    public async Task Start_SaysLoudlyThatQuotesAreCompactedAndWhichRightsAreMissing()
    {
        await RunAsync(new(Creates: true, Alters: false));
        await brokers.ConfigureAsync(Names.Quotes, new Dictionary<string, string> { ["cleanup.policy"] = "compact,delete" });
        brokers.Topics[Names.Checkpoints] = brokers.Topics[Names.Checkpoints] with { Rights = [AclOperation.Write, AclOperation.Describe] };
        brokers.Topics[Names.Greeks] = brokers.Topics[Names.Greeks] with { Rights = [AclOperation.Describe] };
        brokers.Topics[Names.Surfaces] = brokers.Topics[Names.Surfaces] with { Rights = [AclOperation.All], Config = null };
        using var log = new LogLines();

        await TopicCheck.WarnAsync(brokers, Names, Logs.Create(new LogSettings { Format = LogFormat.Json }, log).CreateLogger("service"));

        var errors = log.Events("TopicAmiss").Where(entry => entry.GetProperty("level").GetString() != "info")
            .Select(entry => $"{entry.GetProperty("level")}: {entry.GetProperty("message")}");
        Assert.Collection(
            errors,
            line => Assert.Matches("^error: The topic option-quotes .*QUOTES ARE LOST", line),
            line => Assert.Matches("^error: The topic option-greeks .* Write right", line),
            line => Assert.Matches("^error: The topic streampricer-checkpoints .* Read right", line));
    }

    [Fact]
    public async Task Command_MakesAndListsTheTopicsOfRealOrEmbeddedBrokers()
    {
        using var cluster = await TestCluster.AnyAsync();
        using var folder = new ScratchFolder();
        string config = folder.Write("config.json", System.Text.Encoding.UTF8.GetString(cluster.ConfigFile()));
        await cluster.DeleteTopicAsync(cluster.Settings.Topics.Rejects);

        var check = await Cli.RunAsync("topics", "--check", "--config", config);
        var create = await Cli.RunAsync("topics", "--config", config);

        Assert.Equal((1, 0), (check.ExitCode, create.ExitCode));
        Assert.Contains($"error: {cluster.Settings.Topics.Rejects} does not exist", check.Lines);
        Assert.Contains($"{cluster.Settings.Topics.Rejects}: created", create.Lines);
        Assert.Equal(2, (await Cli.RunAsync("topics", "--check", "--alter", "--config", config)).ExitCode);
    }

    [Fact]
    public void ShellScript_GivesTheSameSettingsAsTheCommand()
    {
        string script = File.ReadAllText(Path.Combine(SharedFiles.RepositoryRoot, "config", "create-topics.sh")).Replace("\\\n", "");

        var scripted = script.Split('\n').Where(line => line.StartsWith("create ", StringComparison.Ordinal))
            .Select(line => line.Split(' ').Except(["create", "--config", ""]).Order());

        var planned = TopicPlan.Of(Names).Select(plan => plan.Config.Select(one => $"{one.Key}={one.Value}").Append(plan.Name).Order());
        Assert.Equal(planned, scripted);
    }

    private async Task<(bool IsSound, string Report)> RunAsync(TopicSetup setup)
    {
        using var output = new StringWriter();
        return (await (setup with { LookInterval = TimeSpan.Zero }).RunAsync(brokers, Names, output), output.ToString());
    }

    /// <summary>Topics with Kafka's defaults. As there, a new one is not in the very next metadata.</summary>
    private sealed class Brokers : ITopicAdmin
    {
        private static readonly Dictionary<string, string> Defaults = new()
        {
            ["cleanup.policy"] = "delete",
            ["retention.ms"] = "604800000",
            ["retention.bytes"] = "-1",
            ["max.message.bytes"] = "1048588",
        };

        private readonly HashSet<string> unseen = [];

        public Dictionary<string, TopicState> Topics { get; } = [];

        public List<string> Grown { get; } = [];

        public void MakeOnDemand(IEnumerable<string> topics) => topics.ToList().ForEach(topic => Topics[topic] = new(1, 1, Defaults));

        public Task<TopicState?> DescribeAsync(string topic) =>
            Task.FromResult(unseen.Remove(topic) ? null : Topics.GetValueOrDefault(topic));

        public Task CreateAsync(TopicPlan plan, int partitions, short? replicas)
        {
            Topics.Add(plan.Name, new TopicState(partitions, replicas ?? 1, Defaults));
            unseen.Add(plan.Name);
            return ConfigureAsync(plan.Name, plan.Config);
        }

        public Task ConfigureAsync(string topic, IReadOnlyDictionary<string, string> config)
        {
            Topics[topic] = Topics[topic] with { Config = config.UnionBy(Topics[topic].Config!, setting => setting.Key).ToDictionary() };
            return Task.CompletedTask;
        }

        public Task GrowAsync(string topic, int partitions)
        {
            Topics[topic] = Topics[topic] with { Partitions = partitions };
            Grown.Add(topic);
            return Task.CompletedTask;
        }
    }
}
