using StreamPricer.Host.Contracts;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Valuation;

/// <summary>What the user said about a list of options, for what its header and its rows leave unsaid.</summary>
/// <param name="Reading">As for a file of quotes.</param>
/// <param name="Time">The time of rows that have none.</param>
internal sealed record OptionDefaults(ReadOptions Reading, DateTimeOffset? Time)
{
    private static readonly Parameter At =
        new("time", "time", "Rows that have no time take the surface in force then, and not the newest.");
    private static readonly Parameter Underlying = new("underlying", "name", "The underlying of rows that name none.");
    private static readonly Parameter Exercise = new("exercise", "european|american", "The style of options that name none.");
    private static readonly Parameter Premium = new("premium", "cash|underlying", "The unit of price of options that name none.");
    private static readonly Parameter Column =
        new("column", "name=header", "Maps one of our column names to the file's, as in --column strike=K1. May be repeated.");

    public static Parameter[] Parameters => [At, Arguments.Zone, Underlying, Exercise, Premium, Column];

    public static OptionDefaults Read(Arguments given, TableOptions spelling, Conventions conventions) => new(
        new ReadOptions
        {
            Table = spelling,
            Conventions = conventions,
            Zone = given.ZoneName(),
            Underlying = given.Text(Underlying),
            Exercise = given.Choice(Exercise, ("european", ExerciseStyle.European), ("american", ExerciseStyle.American)),
            Premium = given.Choice(Premium, ("cash", PremiumUnit.Cash), ("underlying", PremiumUnit.Underlying)),
            Columns = ColumnNames.Mapping(given.All(Column), OptionColumns.Names),
        },
        given.Instant(At));

    /// <summary>Opens a list at its header, which must also have the columns that are <paramref name="needed"/>.</summary>
    public TableReader Open(TextSource source, params string[] needed) =>
        TableReader.Open(source, Reading.Table, header => OptionColumns.Missing(header, Reading, needed));
}
