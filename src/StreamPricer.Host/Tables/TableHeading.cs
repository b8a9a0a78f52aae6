using System.Text.RegularExpressions;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Tables;

/// <summary>The top of a table: its delimiter, its column names and the title rows above them.</summary>
/// <param name="Delimiter">What separates cells.</param>
/// <param name="Line">The line of the column names.</param>
/// <param name="Names">The column names, as written.</param>
/// <param name="Titles">The rows above that are not blank.</param>
internal sealed record TableHeading(byte Delimiter, long Line, string[] Names, IReadOnlyList<string[]> Titles)
{
    private const int MostTitleRows = 50;
    private const int MostColumns = 2000;

    /// <summary>What a row's number counts. A table that was made of JSON records has no header line.</summary>
    public string PlaceUnit => Line == 0 ? "record" : "line";

    /// <summary>Matches the first cell of rows that are not data, such as the heading of a group or a footer.</summary>
    public Regex? Remarks { get; init; }

    /// <summary>Finds the first row that lacks nothing, under any usual delimiter.</summary>
    /// <param name="source">The file.</param>
    /// <param name="missing">The columns that a row of names lacks.</param>
    /// <param name="advice">What to do if there is no such row, given the nearest and what it lacks.</param>
    public static TableHeading Find(
        TextSource source, Func<string[], IReadOnlyList<string>> missing, Func<string[], IReadOnlyList<string>, string>? advice = null)
    {
        var (nearest, lacks) = Search(source, missing);
        if (nearest is not null && lacks.Count == 0)
            return nearest;
        if (source.Head.Length > ushort.MaxValue && !source.Head.AsSpan().ContainsAny("\r\n"u8))
            throw source.Refusal("line 1 is too long for a header: it has no end within 64 KiB");
        if (nearest is null || source.Head.AsSpan(0, int.Min(source.Head.Length, 512)).Count((byte)0) > 8)
            throw source.Refusal("it is not a table of text");

        string found = string.Join(", ", nearest.Names);
        throw source.Refusal(
            $"no header row has the column{(lacks.Count > 1 ? "s" : "")} {string.Join(", ", lacks)}; "
            + $"line {nearest.Line} has {(found.Length > 200 ? found[..200] + "..." : found)}{advice?.Invoke(nearest.Names, lacks)}");
    }

    /// <summary>The first row that lacks the least, and what it lacks.</summary>
    public static (TableHeading? Nearest, IReadOnlyList<string> Lacks) Search(
        TextSource source, Func<string[], IReadOnlyList<string>> missing)
    {
        (TableHeading? Heading, IReadOnlyList<string> Lacks) nearest = (null, []);
        foreach (byte delimiter in ",;\t|"u8)
        {
            var (csv, titles) = (new CsvReader(new MemoryStream(source.Head), delimiter), new List<string[]>());
            while (titles.Count < MostTitleRows && csv.Read())
            {
                if (csv.IsBlank || csv.Count > MostColumns)
                    continue;
                string[] cells = new string[csv.Count];
                for (int column = 0; column < cells.Length; column++)
                    cells[column] = source.Decode(csv[column]);

                var lacks = missing(cells);
                if (nearest.Heading is null || lacks.Count < nearest.Lacks.Count)
                    nearest = (new TableHeading(delimiter, csv.Line, cells, [.. titles]), lacks);
                if (lacks.Count == 0)
                    return nearest;
                titles.Add(cells);
            }
        }

        return nearest;
    }
}
