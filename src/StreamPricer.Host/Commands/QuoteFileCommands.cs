using System.CommandLine;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary>The commands that read files of quotes.</summary>
internal static class QuoteFileCommands
{
    public static Command[] All(StandardStreams streams) =>
    [
        ReplayCommand.Create(streams),
        FitCommand.Create(streams),
        ConvertCommand.Create(streams),
    ];
}
