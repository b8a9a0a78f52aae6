using System.CommandLine;
using Confluent.Kafka;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Topics;

namespace StreamPricer.Host.Commands;

/// <summary><c>topics</c>: creates and checks the service's topics.</summary>
internal static class TopicsCommand
{
    private static readonly TimeSpan WaitForBrokers = TimeSpan.FromSeconds(15);

    public static Command Create(StandardStreams streams)
    {
        var partitions = new Option<int?>("--partitions")
        {
            Description = $"Of a new topic [default: as many as the quote topic has, or {TopicSetup.UsualPartitions}]",
            HelpName = "N",
        };
        var replicas = new Option<short?>("--replicas") { Description = "Of a new topic [default: 3, or one a broker]", HelpName = "N" };
        var check = new Option<bool>("--check") { Description = "Change nothing" };
        var alter = new Option<bool>("--alter")
        {
            Description = "Also mend wrong settings, and grow the quote and checkpoint topics to --partitions",
        };
        var command = new Command(
            "topics",
            "Creates those of the service's topics that are missing, and checks the settings and rights of all."
                + "\nExample: streampricer topics --brokers 127.0.0.1:9092 --partitions 12")
        {
            partitions, replicas, check, alter,
        };
        var options = new SettingsOptions(command, SettingsFlags.Kafka);
        command.SetAction((parsed, stop) =>
        {
            var setup = new TopicSetup(
                Creates: !parsed.GetValue(check), parsed.GetValue(alter), parsed.GetValue(partitions), parsed.GetValue(replicas));
            return RunAsync(Checked(setup), options.Load(parsed), streams, stop).WaitAsync(stop);
        });
        return command;
    }

    private static TopicSetup Checked(TopicSetup setup) => setup switch
    {
        { Creates: false, Alters: true } => throw new BadInputException("--check changes nothing, so it does not go with --alter."),
        { Partitions: < 1 } => throw new BadInputException($"--partitions must be at least 1, but is {setup.Partitions}."),
        { Replicas: < 1 } => throw new BadInputException($"--replicas must be at least 1, but is {setup.Replicas}."),
        _ => setup,
    };

    private static async Task<int> RunAsync(TopicSetup setup, Settings settings, StandardStreams streams, CancellationToken stop)
    {
        using var logs = Logs.Create(settings.Log, streams.Error, settings.Secrets);
        var clients = new KafkaClients(settings, logs.CreateLogger("topics"));
        using var probe = new ClusterProbe(clients);
        await Threads.Run(() => probe.WaitForAnswer(settings.Topics.Quotes, WaitForBrokers, stop));
        await using var output = streams.OpenTextOutput();
        try
        {
            bool isSound = await setup.RunAsync(new KafkaTopicAdmin(clients, probe), settings.Topics, output);
            return isSound ? CommandLine.Done : CommandLine.Failed;
        }
        catch (KafkaException failure)
        {
            throw new CommandFailedException($"The topics could not be set up: {failure.Message}", failure);
        }
    }
}
