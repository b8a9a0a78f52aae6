using System.CommandLine;
using StreamPricer.Actors.Pricing;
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
        var command = new Command(
            "fit",
            "Fits the last surfaces of a file, and reports on each expiry.\nExample: streampricer fit spx_quotedata.csv --plot smiles.svg")
        {
            json,
        };
        var extraFlags = new ParameterFlags(command, FitExtras.Parameters);
        var settingsOptions = new SettingsOptions(command, SettingsFlags.Model);
        var history = new HistoryOption(command);
        var input = new QuoteInput(command);
        command.SetAction(parsed =>
        {
            var settings = history.Seed(settingsOptions.Load(parsed), parsed, streams);
            var extras = new FitExtras(extraFlags.Read(parsed), path => input.Includes(parsed, path));
            var vols = new VolTableFit();
            var quotes = extras.Watch(input.Read(parsed, streams, settings.Conventions, vols.Add));
            List<SurfaceUpdate> updates =
                [.. LastSurfaces.Fit(quotes, settings.Pricer, input.Refused.Enqueue), .. vols.Fit(settings.Pricer)];
            Write(updates, parsed.GetValue(json), streams);
            extras.Save(updates, streams.Error);
            if (updates.TrueForAll(update => update.Surface.Slices.Count == 0))
            {
                string why = updates is [{ Surface: var first }, ..] ? $" {first.Underlying}: {first.Reason}." : "";
                throw new BadInputException(TerminalText.Safe($"nothing could be fitted.{why}"));
            }
        });
        return command;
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
