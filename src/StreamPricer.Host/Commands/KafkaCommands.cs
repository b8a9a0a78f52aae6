using System.CommandLine;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary>The service, and the commands that read and write its topics.</summary>
internal static class KafkaCommands
{
    public static Command[] All(StandardStreams streams) =>
    [
        RunCommand.Create(streams),
        TopicsCommand.Create(streams),
        BrokerCommand.Create(streams),
        FeedCommand.Create(streams),
        RecordCommand.Create(streams),
        WatchCommand.Create(streams),
    ];
}
