using System.CommandLine;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary>The commands that supply a market, simulated or real.</summary>
internal static class MarketCommands
{
    public static Command[] All(StandardStreams streams) =>
    [
        DemoCommand.Create(streams),
        SimulateCommand.Create(streams),
        ConnectCommand.Create(streams),
    ];
}
