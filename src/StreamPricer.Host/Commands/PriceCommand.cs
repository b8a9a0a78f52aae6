using System.CommandLine;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Commands;

/// <summary><c>price</c>: values a list of options on published surfaces.</summary>
internal static class PriceCommand
{
    public static Command Create(StandardStreams streams)
    {
        var surfacesPath = new Argument<string>("SURFACES")
        {
            Description = "Surface messages, as 'replay' and 'fit --json' write them. '-' is standard input.",
        };
        var optionsPath = new Argument<string>("OPTIONS")
        {
            Description = "A CSV with underlying, expiry, strike and type, and perhaps exercise, premium and time. '-' is standard input.",
        };
        var command = new Command(
            "price",
            "Values options on published surfaces.\nExample: streampricer price surfaces.jsonl options.csv > values.csv")
        {
            surfacesPath,
            optionsPath,
        };
        var settingsOptions = new SettingsOptions(command, SettingsFlags.None);
        var tableFlags = new TableFlags(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(surfacesPath) == "-" && parsed.GetValue(optionsPath) == "-")
                throw new BadInputException("Standard input can give the surfaces or the options, but not both.");

            var settings = settingsOptions.Load(parsed);
            var pricer = settings.Pricer;
            using var source = TextSource.Of(parsed.GetRequiredValue(surfacesPath), streams);
            using var surfaces = new SurfaceFile(source, underlying => pricer.For(underlying).MaxQuoteAge);
            using var options = TableReader.Open(
                parsed.GetRequiredValue(optionsPath), streams, tableFlags.Read(parsed), OptionRows.Required);
            Price(options, surfaces, settings.Conventions, streams).WriteTo(streams.Error);
        });
        return command;
    }

    private static RowTally Price(TableReader options, SurfaceFile surfaces, Conventions conventions, StandardStreams streams)
    {
        using var output = new TableWriter(streams.Output);
        using var progress = new ProgressLine(streams);
        return OptionRows.Price(options, surfaces, output, conventions, rows => progress.Show($"{rows:N0} rows valued"));
    }
}
