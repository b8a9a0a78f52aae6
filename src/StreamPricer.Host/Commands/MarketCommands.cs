using System.CommandLine;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary>The commands that supply a market of their own.</summary>
internal static class MarketCommands
{
    public static Command[] All(StandardStreams streams) =>
    [
        DemoCommand.Create(streams),
        SimulateCommand.Create(streams),
    ];
}
