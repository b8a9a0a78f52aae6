using System.Globalization;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging;
using StreamPricer.Host.Configuration;

namespace StreamPricer.Host.Topics;

/// <summary>Something about a topic that its operator should know.</summary>
/// <param name="Topic">Its name.</param>
/// <param name="Level">An error loses data or stops the service, a warning is a wrong setting, and information may be as meant.</param>
/// <param name="Text">What, and what follows from it.</param>
/// <param name="Mend">The settings that put it right by taking their planned values.</param>
internal sealed record TopicFinding(string Topic, LogLevel Level, string Text, params string[] Mend);

/// <summary>Compares topics with their plans. It leaves alone what is a matter of choice, such as how long quotes are kept.</summary>
internal static partial class TopicCheck
{
    // Kafka's default, on which the parts of a checkpoint and the batches of our producers count.
    private const long LeastMessageBytes = 1_000_000;

    /// <param name="topics">The service's topics.</param>
    /// <param name="states">Each of them, or null if it does not exist.</param>
    public static IReadOnlyList<TopicFinding> Of(TopicSettings topics, IReadOnlyDictionary<string, TopicState?> states)
    {
        var findings = new List<TopicFinding>();
        foreach (var plan in TopicPlan.Of(topics))
        {
            if (states[plan.Name] is { } state)
                findings.AddRange(OfRights(plan, state).Concat(OfConfig(plan, state.Config, isQuotes: plan.Name == topics.Quotes)));
            else
                findings.Add(new(plan.Name, LogLevel.Error, "does not exist"));
        }

        int? quotes = states[topics.Quotes]?.Partitions;
        if (quotes == 1)
            findings.Add(new(topics.Quotes, LogLevel.Information, "has one partition, so only one instance can work"));
        if (states[topics.Checkpoints]?.Partitions < quotes)
            findings.Add(new(topics.Checkpoints, LogLevel.Warning, $"has under the quotes' {quotes} partitions, which slows a restore"));
        return findings;
    }

    /// <exception cref="KafkaException">A topic may not be described, or the brokers did not answer. It names the topic.</exception>
    public static async Task<Dictionary<string, TopicState?>> DescribeAsync(ITopicAdmin admin, TopicSettings topics) =>
        (await Task.WhenAll(topics.All.Select(async topic =>
        {
            try
            {
                return KeyValuePair.Create(topic, await admin.DescribeAsync(topic));
            }
            catch (KafkaException failure)
            {
                throw new KafkaException(new Error(failure.Error.Code, $"the topic {topic} cannot be described: {failure.Message}"));
            }
        }))).ToDictionary();

    /// <summary>Logs what is wrong. The service runs all the same: the operator may know better.</summary>
    public static async Task WarnAsync(ITopicAdmin admin, TopicSettings topics, ILogger log)
    {
        try
        {
            foreach (var finding in Of(topics, await DescribeAsync(admin, topics)))
                TopicAmiss(log, finding.Level, finding.Topic, finding.Text);
        }
        catch (KafkaException failure)
        {
            TopicsUnchecked(log, failure.Message);
        }
    }

    private static IEnumerable<TopicFinding> OfRights(TopicPlan plan, TopicState state) => plan.Rights
        .Where(right => state.Rights is { } granted && !granted.Contains(right) && !granted.Contains(AclOperation.All))
        .Select(right => new TopicFinding(plan.Name, LogLevel.Error, $"denies this user the {right} right, which the service needs"));

    private static IEnumerable<TopicFinding> OfConfig(TopicPlan plan, IReadOnlyDictionary<string, string>? config, bool isQuotes)
    {
        if (config is null)
        {
            yield return new(plan.Name, LogLevel.Information, "has settings that cannot be read, as without the DescribeConfigs right");
            yield break;
        }

        if (config.TryGetValue(TopicPlan.Cleanup, out string? cleanup) && Compacts(cleanup) != Compacts(plan.Config[TopicPlan.Cleanup]))
        {
            string text = $"has {TopicPlan.Cleanup}={cleanup} and needs {plan.Config[TopicPlan.Cleanup]}: {plan.OtherCleanup}";
            yield return new(plan.Name, isQuotes ? LogLevel.Error : LogLevel.Warning, text, TopicPlan.Cleanup);
        }

        if (plan.Config.ContainsKey(TopicPlan.RetentionBytes) && Number(TopicPlan.RetentionBytes) < 0)
        {
            string text = $"has no {TopicPlan.RetentionBytes}, and grows by gigabytes an hour";
            yield return new(plan.Name, LogLevel.Warning, text, TopicPlan.RetentionBytes, TopicPlan.SegmentBytes);
        }

        if (Number(TopicPlan.MessageBytes) is < LeastMessageBytes and var bytes)
            yield return new(plan.Name, LogLevel.Warning, $"has {TopicPlan.MessageBytes}={bytes}, under 1 MB", TopicPlan.MessageBytes);

        long? Number(string key) =>
            long.TryParse(config.GetValueOrDefault(key), CultureInfo.InvariantCulture, out long value) ? value : null;
    }

    private static bool Compacts(string cleanup) => cleanup.Contains("compact", StringComparison.Ordinal);

    [LoggerMessage("The topic {Topic} {Finding}. See 'streampricer topics --help'")]
    private static partial void TopicAmiss(ILogger log, LogLevel level, string topic, string finding);

    [LoggerMessage(LogLevel.Warning, "The topics' settings were not checked: {Cause}")]
    private static partial void TopicsUnchecked(ILogger log, string cause);
}
