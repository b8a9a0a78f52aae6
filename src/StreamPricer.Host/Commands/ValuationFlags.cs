using System.CommandLine;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Commands;

/// <summary>The file of surfaces and the flags of every command that reads one.</summary>
internal sealed class ValuationFlags
{
    private readonly Argument<string> surfaces = new("SURFACES")
    {
        Description = "Surface messages, as 'replay' and 'fit --json' write them. '-' is standard input.",
    };

    private readonly ParameterFlags flags;
    private readonly SettingsOptions settings;

    public ValuationFlags(Command command, Parameter[] parameters)
    {
        command.Arguments.Add(surfaces);
        flags = new ParameterFlags(command, parameters);
        settings = new SettingsOptions(command, SettingsFlags.None);
    }

    /// <summary>For a command whose table may go to a file.</summary>
    public static Parameter Out { get; } = new("out", "file", "Write to a .csv, .csv.gz or .parquet, in place of standard output.");

    public static IRowWriter Output(Arguments given, StandardStreams streams, string[] header) =>
        given.Text(Out) is { } path and not "-" ? RowWriters.Create(path, header) : RowWriters.Csv(streams.Output, header);

    public static SurfaceFile Index(TextSource source, Settings settings)
    {
        var pricer = settings.Pricer;
        return new SurfaceFile(source, underlying => pricer.For(underlying).Recency);
    }

    public Arguments Arguments(ParseResult parsed) => flags.Read(parsed);

    public Settings Settings(ParseResult parsed) => settings.Load(parsed);

    /// <summary>Opens the surfaces, unless that would clash with the command's other file or with its output.</summary>
    public TextSource Surfaces(ParseResult parsed, StandardStreams streams, string? otherInput = null)
    {
        string path = parsed.GetRequiredValue(surfaces);
        if (path == "-" && otherInput == "-")
            throw new BadInputException("Standard input can give the surfaces or the options, but not both.");
        if (Arguments(parsed).Text(Out) is { } output && File.Exists(output)
            && (Path.GetFullPath(output) == Path.GetFullPath(path) || Path.GetFullPath(output) == Path.GetFullPath(otherInput ?? path)))
        {
            throw Arguments(parsed).Refusal(Out, $"{output} is an input");
        }

        return TextSource.Of(path, streams);
    }
}
