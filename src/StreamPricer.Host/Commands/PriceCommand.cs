using System.CommandLine;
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
        var command = new Command(
            "price", "Values options on published surfaces.\nExample: streampricer price surfaces.jsonl options.csv > values.csv");
        var flags = new ValuationFlags(command, OptionDefaults.Parameters);
        var tableFlags = new TableFlags(command);
        var optionsPath = new Argument<string>("OPTIONS")
        {
            Description = "A table with underlying, expiry, strike and type, or with option symbols. '-' is standard input.",
        };
        command.Arguments.Add(optionsPath);
        command.SetAction(parsed =>
        {
            var (settings, path) = (flags.Settings(parsed), parsed.GetRequiredValue(optionsPath));
            var defaults = OptionDefaults.Read(flags.Arguments(parsed), tableFlags.Read(parsed), settings.Conventions);
            using var source = flags.Surfaces(parsed, streams, path);
            using var surfaces = ValuationFlags.Index(source, settings);
            using var options = defaults.Open(TextSource.Of(path, streams, defaults.Reading.Table.Encoding));
            Price(options, defaults, surfaces, streams).WriteTo(streams.Error);
        });
        return command;
    }

    private static RowTally Price(TableReader options, OptionDefaults defaults, SurfaceFile surfaces, StandardStreams streams)
    {
        using var output = new TableWriter(streams.Output);
        using var progress = new ProgressLine(streams);
        return new OptionRows(options, defaults, surfaces, rows => progress.Show($"{rows:N0} rows valued")).WriteTo(output);
    }
}
