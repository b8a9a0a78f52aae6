using System.CommandLine;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary><c>broker</c>: the embedded broker as a process of its own.</summary>
internal static class BrokerCommand
{
    private const int MostPartitions = 1024;

    public static Command Create(StandardStreams streams)
    {
        var partitions = new Option<int>("--partitions") { Description = "Of each topic", HelpName = "N", DefaultValueFactory = _ => 4 };
        var command = new Command(
            "broker",
            "Starts a Kafka-protocol broker in memory, for trying things out, and prints its HOST:PORT."
                + "\nExample: streampricer broker")
        {
            partitions,
        };
        var options = new SettingsOptions(command, SettingsFlags.None);
        command.SetAction((parsed, stop) => ServeAsync(options.Load(parsed).Topics, parsed.GetValue(partitions), streams, stop));
        return command;
    }

    private static async Task<int> ServeAsync(TopicSettings topics, int partitions, StandardStreams streams, CancellationToken stop)
    {
        if (partitions is < 1 or > MostPartitions)
            throw new BadInputException($"--partitions must be from 1 to {MostPartitions}, but is {partitions}.");

        using var broker = EmbeddedBroker.Start(topics, partitions);
        await using (var output = streams.OpenTextOutput())
            await output.WriteLineAsync(broker.Address);
        if (streams.ErrorIsTerminal)
            await streams.Error.WriteLineAsync("It keeps the last 5 MiB of each partition, in memory. Ctrl-C stops it.");
        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return CommandLine.Done;
    }
}
