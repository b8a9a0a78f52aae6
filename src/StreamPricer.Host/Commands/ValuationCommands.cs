using System.CommandLine;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary>The commands that value options, from a surface or from a formula.</summary>
internal static class ValuationCommands
{
    public static Command[] All(StandardStreams streams) =>
    [
        PriceCommand.Create(streams),
        GridCommand.Create(streams),
        RiskCommand.Create(streams),
        EvalCommand.Create(streams),
    ];
}
