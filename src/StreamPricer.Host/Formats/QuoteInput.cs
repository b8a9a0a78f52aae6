using System.CommandLine;
using System.Globalization;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Host.VolTables;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Formats;

/// <summary>The files and flags of every command that reads quotes.</summary>
internal sealed class QuoteInput
{
    private const int QuotesPerProgressCheck = 4096;

    private readonly Argument<string[]> files = new("FILE")
    {
        Description = "Quotes: our tapes or a vendor's download, as text, a workbook, Parquet or a zip. '-' is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> asOf = Text("--as-of", "time", "The time of quotes that have none. Quotes stamped later are left out.");
    private readonly Option<string> zone = Text("--zone", "name", "The zone of times that name none, such as Europe/Berlin.");
    private readonly Option<string> underlying = Text("--underlying", "name", "The underlying of rows that name none.");
    private readonly Option<string> expiry = Text("--expiry", "date", "The expiry of rows that name none.");
    private readonly Option<string> forward = Text("--forward", "price", "The forward of a table of vols that gives none.");
    private readonly Option<string> strikeScale = Text("--strike-scale", "number", "What strikes are to be divided by, such as 1000.");
    private readonly Option<string> priceScale = Text("--price-scale", "number", "What options' prices are to be divided by, such as 100.");
    private readonly Option<bool> asWritten = new("--as-written") { Description = "Do not check the reading against the market." };
    private readonly Option<string> exercise = Choice("--exercise", "The style of options that name none.", "european", "american");
    private readonly Option<string> premium = Choice("--premium", "The unit of prices that name none.", "cash", "underlying");
    private readonly Option<string> volUnit = Choice("--vol-unit", "The unit of a table of vols.", "decimal", "percent");

    private readonly Option<string[]> columns = new("--column")
    {
        Description = "Maps one of our column names to the file's, as in bid=BidPx, or to none, as in time=. May be repeated.",
        HelpName = "name=header",
    };

    private readonly TableFlags tableFlags;

    public QuoteInput(Command command)
    {
        command.Arguments.Add(files);
        Option[] all = [asOf, zone, underlying, expiry, exercise, premium, strikeScale, priceScale, asWritten, forward, volUnit, columns];
        Array.ForEach(all, command.Options.Add);
        tableFlags = new TableFlags(command);
    }

    /// <summary>A reader that refuses the quote that it has just been given says so here, and its file's count has it.</summary>
    public Queue<Rejection> Refused { get; } = [];

    /// <summary>The quotes of all the files, lazily and in time order. Assumptions, progress and counts go to standard error.</summary>
    /// <remarks>With <paramref name="onVol"/>, the rows of a table of vols go to it instead of being turned into prices.</remarks>
    public IEnumerable<Quote> Read(
        ParseResult parsed, StandardStreams streams, Conventions? conventions = null, Action<VolRow>? onVol = null)
    {
        var options = Options(parsed, conventions ?? Conventions.Default);
        string[] paths = parsed.GetRequiredValue(files);
        if (Array.Find(paths, path => path.StartsWith("--", StringComparison.Ordinal) && !File.Exists(path)) is { } flag)
            throw new BadInputException($"{TerminalText.Safe(flag)} is not an option of this command. See --help.");
        if (paths.Count(path => path == "-") > 1)
            throw new BadInputException("Standard input can be read only once.");
        if (options is { AsOf: { Time: not null, HasZone: false }, Zone: null })
            streams.Error.WriteLine($"--as-of has no zone, so it is read as {IsoInstant.Format(options.Cutoff())}; --zone names another");
        return Read([.. paths.Select(path => TextSource.Of(path, streams, options.Table.Encoding))], options, onVol, streams);
    }

    /// <summary>Whether a path is one of the files to read.</summary>
    public bool Includes(ParseResult parsed, string path) =>
        File.Exists(path) && parsed.GetRequiredValue(files).Where(File.Exists).Any(file => Target(file) == Target(path));

    private static string Target(string path) => File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? Path.GetFullPath(path);

    private IEnumerable<Quote> Read(List<TextSource> sources, ReadOptions options, Action<VolRow>? onVol, StandardStreams streams)
    {
        using var progress = new ProgressLine(streams);
        try
        {
            long count = 0;
            foreach (var quote in QuoteFiles.Read(sources, options, streams.Error, onVol, Refused))
            {
                if (++count % QuotesPerProgressCheck == 0 && progress.IsDue)
                    progress.Show(string.Create(CultureInfo.InvariantCulture, $"{count:N0} quotes, at {IsoInstant.Format(quote.Time)}"));
                yield return quote;
            }
        }
        finally
        {
            sources.ForEach(source => source.Dispose());
        }
    }

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

    private static Option<string> Choice(string name, string description, params string[] choices) =>
        new Option<string>(name) { Description = description }.AcceptOnlyFromAmong(choices);

    private static BadInputException Refusal(string flag, string value, string expected) =>
        new($"{flag}: '{TerminalText.Safe(value)}' is not {expected}.");

    private static Moment? MomentOf(ParseResult parsed, Option<string> option, bool? dayFirst)
    {
        if (parsed.GetValue(option) is not { } text)
            return null;
        var (first, second) = (DateText.Read(text, dayFirst ?? true), DateText.Read(text, dayFirst ?? false));
        return (first ?? second) is { Date: not null } moment && (second ?? moment) == moment
            ? moment
            : throw Refusal(option.Name, text, "an unambiguous date or time, like 2024-07-15 or 2024-07-15T20:00:00Z");
    }

    private static double? Positive(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } text ? null
        : NumberText.Read(text, '.') is > 1e-12 and < 1e12 and var number ? number
        : throw Refusal(option.Name, text, "a positive number");

    private ReadOptions Options(ParseResult parsed, Conventions conventions)
    {
        var table = tableFlags.Read(parsed);
        string? zoneName = parsed.GetValue(zone);
        return new ReadOptions
        {
            Table = table,
            Conventions = conventions,
            AsOf = MomentOf(parsed, asOf, table.DayFirst),
            Expiry = MomentOf(parsed, expiry, table.DayFirst),
            Forward = Positive(parsed, forward),
            StrikeScale = Positive(parsed, strikeScale),
            PriceScale = Positive(parsed, priceScale),
            AsWritten = parsed.GetValue(asWritten),
            Zone = zoneName is null || TimeZones.Exists(zoneName)
                ? zoneName
                : throw Refusal("--zone", zoneName, "an IANA name like Europe/Berlin"),
            Underlying = parsed.GetValue(underlying),
            Exercise = parsed.GetValue(exercise) is { } style ? Enum.Parse<ExerciseStyle>(style, ignoreCase: true) : null,
            Premium = parsed.GetValue(premium) is { } unit ? Enum.Parse<PremiumUnit>(unit, ignoreCase: true) : null,
            VolsInPercent = parsed.GetValue(volUnit) is { } vols ? vols == "percent" : null,
            Columns = ColumnNames.Mapping(parsed.GetValue(columns) ?? [], ColumnNames.Ours),
        };
    }
}
