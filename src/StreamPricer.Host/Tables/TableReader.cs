using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Shell;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Tables;

/// <summary>The rows of a table as people save it. Title rows, blank rows and repeats of the header are passed over.</summary>
internal sealed class TableReader : IDisposable
{
    private readonly TableOptions options;
    private readonly Stream text;
    private readonly CsvReader csv;
    private readonly CellReader cells;
    private readonly string[] keys;
    private readonly string?[] askedNames;
    private readonly byte[] firstName;
    private int fewestCells;
    private TextSource? owned;

    public TableReader(TextSource source, TableHeading heading, TableOptions options)
    {
        (Source, Heading, this.options) = (source, heading, options);
        Header = heading.Names[..(Array.FindLastIndex(heading.Names, name => name != "") + 1)];
        keys = [.. Header.Select(TypedText.Key)];
        askedNames = new string?[Header.Count];
        firstName = Encoding.UTF8.GetBytes(Header[0]);
        fewestCells = Header.Count;
        cells = new CellReader(this, options);
        csv = new CsvReader(text = source.Open(), heading.Delimiter);
    }

    public TextSource Source { get; }

    public TableHeading Heading { get; }

    public IReadOnlyList<string> Header { get; }

    public long Line => csv.Line;

    public string Place => $"{Source.Name} line {Line}";

    /// <summary>How many cells the row has.</summary>
    public int Count => csv.Count;

    /// <summary>Whether the row ends in a line break, as a whole row mostly does.</summary>
    public bool IsTerminated => csv.IsTerminated;

    /// <summary>Why the row's cells cannot be trusted to lie under their names, or null.</summary>
    public string? RowFault { get; private set; }

    /// <summary>The last of the heading's remarks that was passed over.</summary>
    public Match? LastRemark { get; private set; }

    /// <summary>A trimmed cell; empty for column -1 or a short row.</summary>
    public ReadOnlySpan<byte> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => SpreadsheetText.Unguard(csv[column]);
    }

    /// <summary>Opens a file, or standard input for <c>-</c>, at the first row that has all the required names.</summary>
    public static TableReader Open(string path, StandardStreams streams, TableOptions options, params string[] required) =>
        Open(TextSource.Of(path, streams, options.Encoding), options, Lacking(required));

    public static TableReader Open(Stream stream, string name, TableOptions options, params string[] required) =>
        Open(stream, name, TextWriter.Null, options, required);

    /// <summary>Opens a stream, and tells <paramref name="notes"/> what is assumed about it.</summary>
    public static TableReader Open(Stream stream, string name, TextWriter notes, TableOptions options, params string[] required) =>
        Open(TextSource.Of(stream, name, options.Encoding, notes), options, Lacking(required));

    /// <summary>Opens a source, which it then owns, at the first row that is <paramref name="missing"/> no names.</summary>
    public static TableReader Open(TextSource source, TableOptions options, Func<string[], IReadOnlyList<string>> missing)
    {
        try
        {
            var tables = source.Recognise(part => (Part: part, Heading: TableHeading.Find(part, missing)));
            return tables is [var (only, heading)]
                ? new TableReader(only, heading, options) { owned = source }
                : throw source.Refusal($"{tables.Count} of its files or sheets have the columns, and only one can be read here");
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <summary>Another reader of the same table, from its first row.</summary>
    public TableReader Reopen() => new(Source, Heading, options);

    /// <summary>The column of that name, whatever its case, spaces and punctuation, or -1.</summary>
    public int Column(string name)
    {
        int column = Array.IndexOf(keys, TypedText.Key(name));
        if (column >= 0 && Array.LastIndexOf(keys, keys[column]) != column)
            throw Source.Refusal($"line {Heading.Line}: two columns are named {name}");
        if (column >= 0)
            askedNames[column] = name;
        return column;
    }

    /// <summary>A column's name as <see cref="Column"/> was asked for it, or else as it is written.</summary>
    public string NameOf(int column) => askedNames[column] ?? Header[column];

    public bool Read()
    {
        try
        {
            do
            {
                if (!csv.Read())
                    return false;
            }
            while (csv.Line <= Heading.Line || IsFiller() || IsRemark());
        }
        catch (InvalidDataException tooLong)
        {
            throw Source.Refusal(tooLong.Message, tooLong);
        }

        if (!csv.IsTerminated && (csv.Count < fewestCells || csv.HasUnclosedQuote))
            throw Truncation();

        fewestCells = int.Min(fewestCells, csv.Count);
        RowFault = csv.HasUnclosedQuote ? "a quotation mark is not closed" : null;
        for (int column = Heading.Names.Length; column < csv.Count; column++)
            RowFault ??= csv[column].IsEmpty ? null : "more cells than the header has";
        return true;
    }

    /// <summary>Like <see cref="Read"/>, for a look ahead that leaves a truncation to the main reader.</summary>
    public bool ReadUpToTruncation()
    {
        try
        {
            return Read();
        }
        catch (BadInputException refusal) when (TextSource.IsTruncation(refusal))
        {
            return false;
        }
    }

    public string Text(int column) => Source.Decode(this[column]);

    /// <inheritdoc cref="CellReader.TryNumber"/>
    public bool TryNumber(int column, out double value) => cells.TryNumber(column, out value);

    /// <inheritdoc cref="CellReader.Respelled"/>
    public double? Respelled(int column) => cells.Respelled(column);

    /// <inheritdoc cref="CellReader.Moment"/>
    public Moment? Moment(int column) => cells.Moment(column);

    public void Dispose()
    {
        text.Dispose();
        owned?.Dispose();
    }

    private static Func<string[], IReadOnlyList<string>> Lacking(string[] required) =>
        names => [.. required.Where(wanted => !names.Any(name => TypedText.Key(name) == TypedText.Key(wanted)))];

    private BadInputException Truncation() =>
        Source.Truncation($"line {Line} stops after {csv.Count} of {Header.Count} cells, without a line break");

    private bool IsRemark()
    {
        var match = Heading.Remarks?.Match(Text(0));
        LastRemark = match is { Success: true } ? match : LastRemark;
        return match is { Success: true };
    }

    private bool IsFiller() => csv[0] switch
    {
        [] when csv.IsBlank => true,
        [(byte)'`', (byte)'`', (byte)'`'] or [0x1A] => csv.Count == 1,
        var first => first.SequenceEqual(firstName) && Enumerable.Range(0, Header.Count).All(column => Text(column) == Header[column]),
    };
}
