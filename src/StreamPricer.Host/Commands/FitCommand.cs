using System.CommandLine;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Formats;
using StreamPricer.Host.Reports;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary><c>fit</c>: the last surfaces of some files of quotes.</summary>
internal static class FitCommand
{
    public static Command Create(StandardStreams streams)
    {
        var json = new Option<bool>("--json") { Description = "Write surface messages, one a line, in place of the report" };
        var plotPath = new Option<string>("--plot") { Description = "Draw the smiles and quotes, to a .svg or .png", HelpName = "FILE" };
        var command = new Command(
            "fit",
            "Fits the last surfaces of a file, and reports on each expiry.\nExample: streampricer fit spx_quotedata.csv --plot smiles.svg")
        {
            json,
            plotPath,
        };
        var settingsOptions = new SettingsOptions(command, SettingsFlags.Model);
        var input = new QuoteInput(command);
        command.SetAction(parsed =>
        {
            var settings = settingsOptions.Load(parsed);
            var plot = parsed.GetValue(plotPath) is { } path ? new SmilePlot(path) : null;
            var vols = new VolTableFit();
            var updates = Fit(input.Read(parsed, streams, settings.Conventions, vols.Add), vols, settings.Pricer, streams);
            Write(updates, parsed.GetValue(json), streams);
            plot?.Save(updates, streams.Error);
        });
        return command;
    }

    private static List<SurfaceUpdate> Fit(IEnumerable<Quote> quotes, VolTableFit vols, PricerSettings settings, StandardStreams streams)
    {
        var refused = new OrderedDictionary<string, (int Count, string Example)>();
        List<SurfaceUpdate> updates = [.. LastSurfaces.Fit(quotes, settings, rejection =>
        {
            var (count, example) = refused.GetValueOrDefault(rejection.Reason, (0, rejection.Description));
            refused[rejection.Reason] = (count + rejection.Count, example);
        })];
        foreach (var (count, example) in refused.Values)
            streams.Error.WriteLine($"Rejected: {count}, such as {TerminalText.Safe(example)}");

        updates.AddRange(vols.Fit(settings));
        return updates;
    }

    private static void Write(List<SurfaceUpdate> updates, bool asJson, StandardStreams streams)
    {
        using var output = streams.OpenTextOutput();
        foreach (var (index, update) in updates.Index())
        {
            if (asJson)
            {
                output.WriteLine(update.ToJson());
                continue;
            }

            if (index > 0)
                output.WriteLine();
            FitReport.Write(update, output);
        }
    }
}
