using System.CommandLine;
using StreamPricer.Host.Portfolios;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Commands;

/// <summary><c>risk</c>: the value, Greeks and scenario profits of a list of positions.</summary>
internal static class RiskCommand
{
    public static Command Create(StandardStreams streams)
    {
        var command = new Command(
            "risk",
            "Adds up positions' values and Greeks, and reprices them in scenarios.\n"
            + "Example: streampricer risk surfaces.jsonl positions.csv --spot-shifts -20%:20%:5% --days 0,7 > risk.csv");
        var flags = new ValuationFlags(command, [.. RiskRequest.Parameters, ValuationFlags.Out, .. OptionDefaults.Parameters]);
        var tableFlags = new TableFlags(command);
        var positionsPath = new Argument<string>("POSITIONS")
        {
            Description = "A table as for 'price', with quantity and multiplier. '-' is standard input.",
        };
        command.Arguments.Add(positionsPath);
        command.SetAction(parsed =>
        {
            var (settings, given, path) = (flags.Settings(parsed), flags.Arguments(parsed), parsed.GetRequiredValue(positionsPath));
            var (request, defaults) = (RiskRequest.Read(given), OptionDefaults.Read(given, tableFlags.Read(parsed), settings.Conventions));
            using var source = flags.Surfaces(parsed, streams, path);
            using var surfaces = ValuationFlags.Index(source, settings);
            using var table = defaults.Open(TextSource.Of(path, streams, defaults.Reading.Table.Encoding), "quantity");
            var positions = new PositionList(table, defaults, surfaces);
            using (var progress = new ProgressLine(streams))
            {
                var report = new RiskReport(positions, request, progress.Show);
                using var output = ValuationFlags.Output(given, streams, report.Header);
                report.WriteTo(output);
            }

            positions.Tally.WriteTo(streams.Error);
        });
        return command;
    }
}
