using Microsoft.Extensions.Logging;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;

namespace StreamPricer.Host.Topics;

/// <summary>Brings the service's topics into line with their plans, as far as it is allowed to, and reports on them.</summary>
/// <param name="Creates">Whether to create those that are missing.</param>
/// <param name="Alters">Whether to mend the settings of those that exist, and to grow those of quotes and checkpoints.</param>
/// <param name="Partitions">For a new or grown one. By default the quote topic's number, or <see cref="UsualPartitions"/>.</param>
/// <param name="Replicas">How many a new one is to have.</param>
internal sealed record TopicSetup(bool Creates, bool Alters, int? Partitions = null, short? Replicas = null)
{
    /// <summary>Shares out evenly among one, two, three, four or six instances.</summary>
    public const int UsualPartitions = 12;

    // A change takes a moment to reach every broker's metadata.
    private const int LooksAfterChange = 10;

    public TimeSpan LookInterval { get; init; } = TimeSpan.FromMilliseconds(300);

    /// <returns>Whether nothing is wrong afterwards.</returns>
    /// <exception cref="Confluent.Kafka.KafkaException">The brokers refused, or did not answer.</exception>
    public async Task<bool> RunAsync(ITopicAdmin admin, TopicSettings topics, TextWriter output)
    {
        var states = await TopicCheck.DescribeAsync(admin, topics);
        int partitions = Partitions ?? states[topics.Quotes]?.Partitions ?? UsualPartitions;
        var changed = new List<string>();

        // Quotes last: new partitions of theirs then find the room for their checkpoints there.
        foreach (var plan in TopicPlan.Of(topics).Reverse())
        {
            int wanted = states[plan.Name] is { } state && !Grows(topics, plan.Name) ? state.Partitions : partitions;
            await foreach (string change in ChangeAsync(admin, plan, states[plan.Name], wanted, TopicCheck.Of(topics, states)))
            {
                changed.Add(plan.Name);
                await output.WriteLineAsync($"{plan.Name}: {change}");
            }
        }

        for (int looks = 0; looks < LooksAfterChange && changed.Exists(topic => !IsSettled(topic)); looks++)
        {
            await Task.Delay(LookInterval);
            states = await TopicCheck.DescribeAsync(admin, topics);
        }

        return await ReportAsync(topics, states, output);

        bool IsSettled(string topic) => states[topic] is { Config: not null } state
            && (!Alters || (IsMended(topic) && (state.Partitions >= partitions || !Grows(topics, topic))));

        bool IsMended(string topic) => TopicCheck.Of(topics, states).All(finding => finding.Topic != topic || finding.Mend is []);
    }

    // Growing the surface topic would leave an underlying's old surface on its old partition for good, out of compaction's reach.
    private static bool Grows(TopicSettings topics, string topic) => topic == topics.Quotes || topic == topics.Checkpoints;

    private async IAsyncEnumerable<string> ChangeAsync(
        ITopicAdmin admin, TopicPlan plan, TopicState? state, int partitions, IReadOnlyList<TopicFinding> findings)
    {
        if (state is null && Creates)
        {
            await admin.CreateAsync(plan, partitions, Replicas);
            yield return "created";
        }

        if (state is null || !Alters)
            yield break;
        var mended = findings.Where(finding => finding.Topic == plan.Name).SelectMany(finding => finding.Mend)
            .ToDictionary(key => key, key => plan.Config.GetValueOrDefault(key, KafkaClients.LargestMessageBytes));
        if (mended.Count > 0)
        {
            await admin.ConfigureAsync(plan.Name, mended);
            yield return $"set {string.Join(", ", mended.Select(setting => $"{setting.Key}={setting.Value}"))}";
        }

        if (state.Partitions < partitions)
        {
            await admin.GrowAsync(plan.Name, partitions);
            yield return $"grown from {state.Partitions} to {partitions} partitions";
        }
    }

    private async Task<bool> ReportAsync(TopicSettings topics, Dictionary<string, TopicState?> states, TextWriter output)
    {
        var findings = TopicCheck.Of(topics, states).ToList();
        foreach (string topic in topics.All)
        {
            if (states[topic] is not { } state)
                continue;
            await output.WriteLineAsync($"{topic}: partitions {state.Partitions}, replicas {state.Replicas}");
            if (Partitions is { } asked && asked != state.Partitions && Grows(topics, topic))
            {
                string remedy = asked > state.Partitions ? "--alter adds them" : "Kafka never takes any away";
                findings.Add(new(topic, LogLevel.Information, $"does not have the {asked} partitions that were asked for: {remedy}"));
            }
        }

        foreach (var finding in findings.OrderByDescending(finding => finding.Level))
        {
            string level = finding.Level switch { LogLevel.Error => "error", LogLevel.Warning => "warning", _ => "note" };
            await output.WriteLineAsync($"{level}: {finding.Topic} {finding.Text}{(finding.Mend is [] ? "" : " (--alter mends this)")}");
        }

        return findings.TrueForAll(finding => finding.Level < LogLevel.Warning);
    }
}
