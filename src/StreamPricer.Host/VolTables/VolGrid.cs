using StreamPricer.Host.Dates;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.VolTables;

/// <summary>Vols with maturities down the side and strikes across the top, or the other way round.</summary>
internal static class VolGrid
{
    /// <summary>With fewer, a row of data could pass for a header.</summary>
    private const int FewestColumns = 3;

    /// <summary>The columns that may stand between the side and the vols, and hold for their whole row.</summary>
    private static readonly string[] Carried = ["forward", "spot", "rate", "yield", "underlying", "date", "time"];

    public static bool Heads(string[] header) => Axis(header) is not null;

    /// <summary>The grid as a table of one vol a row.</summary>
    /// <exception cref="Shell.BadInputException">Nothing gives the forward.</exception>
    public static (TextSource Rows, TableHeading Heading) Unfold(TextSource source, TableHeading heading, ReadOptions options)
    {
        var (first, strikesAcross) = Axis(heading.Names)!.Value;
        var names = new ColumnNames(heading.Names[..first], options.Columns);
        string[] carried = [.. Carried.Where(name => names[name] > 0)];
        if (options.Forward is null && !carried.Contains("forward") && !carried.Contains("spot"))
        {
            throw source.Refusal(
                $"it is a grid of vols, with {(strikesAcross ? "maturities down and strikes" : "strikes down and maturities")} across, "
                + "but gives no forward. Give it with --forward, which is 100 if the strikes are in percent of it");
        }

        // A number is years unless the corner says days. A strike with a percent sign is a share of the forward.
        using var table = new TableReader(source, heading, options.Table);
        bool isRelative = false;
        var rows = source.WithText(to =>
        {
            using var csv = new TableWriter(to);
            while (table.Read())
            {
                for (int column = first; column < table.Header.Count; column++)
                {
                    if (table[column].IsEmpty && table.RowFault is null)
                        continue;
                    var (side, top) = (Number(table, 0), table.Header[column]);
                    var (maturity, strike) = strikesAcross ? (side, top) : (top, side);
                    bool isAtTheMoney = TypedText.Key(strike) is "atm" or "atmf";
                    isRelative |= strike.EndsWith('%');
                    string[] cells = [maturity, isAtTheMoney ? "100%" : strike, table.RowFault ?? Number(table, column)];
                    Array.ForEach([.. cells, .. carried.Select(name => Number(table, names[name]))], csv.Cell);
                    csv.EndRow();
                }
            }
        });
        source.Note($"it is read as a grid of vols, with its strikes {(strikesAcross ? "across" : "down")}");
        string[] header = [strikesAcross && names["days"] == 0 ? "days" : "maturity", isRelative ? "strikeOverForward" : "strike", "vol"];
        return (rows, new TableHeading((byte)',', Line: 0, [.. header, .. carried], Titles: []));
    }

    /// <summary>The cell, with a decimal comma made a point while the table around it still shows which it is.</summary>
    private static string Number(TableReader table, int column) =>
        !table[column].EndsWith("%"u8) && table.TryNumber(column, out double value)
            ? FormattableString.Invariant($"{value}")
            : table.Text(column);

    /// <summary>Where the vols start, and whether their headings are strikes. Null if it is no grid's header.</summary>
    private static (int First, bool StrikesAcross)? Axis(string[] header)
    {
        string[] cells = header[..(Array.FindLastIndex(header, name => name != "") + 1)];
        int first = Array.FindLastIndex(cells, cell => !IsStrike(cell) && !IsTerm(cell)) + 1;
        if (first is 0 || first > Carried.Length || cells.Length - first < FewestColumns || IsStrike(cells[0]) || IsTerm(cells[0]))
            return null;

        var side = new ColumnNames(cells[..first], new Dictionary<string, string>());
        if (Enumerable.Range(1, first - 1).Any(column => !Carried.Any(name => side[name] == column)))
            return null;
        bool saysStrikes = side["strike"] == 0 || side.KeyOf(0) is "strikes" or "moneyness";
        return (first, !saysStrikes && cells[first..].All(IsStrike));
    }

    private static bool IsStrike(string cell) =>
        TypedText.Key(cell) is "atm" or "atmf" || (NumberText.Read(cell, '.') ?? NumberText.Read(cell, ',')) is > 0 and < 1e7;

    private static bool IsTerm(string cell) =>
        (cell is [.. var count, var unit] && "dwmyDWMY".Contains(unit) && NumberText.Read(count, '.') > 0)
        || (DateText.Read(cell, dayFirst: true) ?? DateText.Read(cell, dayFirst: false)) is { Date: not null };
}
