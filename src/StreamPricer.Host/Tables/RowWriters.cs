using System.IO.Compression;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Tables;

/// <summary>Writes a table, cell by cell. Each column is always given the same type.</summary>
internal interface IRowWriter : IDisposable
{
    void Cell(string text);

    /// <summary>NaN is an empty cell.</summary>
    void Cell(double value);

    void Cell(DateTimeOffset? time);

    void EndRow();

    /// <summary>Writes out the whole rows so far, where the format can be read before it is finished.</summary>
    void Flush();
}

/// <summary>Starts a table in the format that is asked for.</summary>
internal static class RowWriters
{
    /// <summary>A CSV on a stream, which is left open.</summary>
    public static IRowWriter Csv(Stream to, params string[] header) => Headed(new TableWriter(to), header);

    /// <summary>Creates a file in the format that its extension names: .csv, .csv.gz or .parquet.</summary>
    public static IRowWriter Create(string path, params string[] header) => FormatOf(path) switch
    {
        ".csv" => Headed(new TableWriter(CreateFile(path), ownsStream: true), header),
        ".parquet" when !IsGzip(path) => new ParquetRows(CreateFile(path), header),
        _ => throw new BadInputException($"{TerminalText.Safe(path)}: a table's name ends in .csv, .csv.gz or .parquet."),
    };

    /// <summary>The extension in lower case, before any .gz.</summary>
    public static string FormatOf(string path) => Path.GetExtension(IsGzip(path) ? path[..^3] : path).ToLowerInvariant();

    /// <summary>A new file, which is gzipped if its name says so.</summary>
    public static Stream CreateFile(string path)
    {
        var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        return IsGzip(path) ? new GZipStream(file, CompressionLevel.Optimal) : file;
    }

    private static bool IsGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    private static TableWriter Headed(TableWriter table, string[] header)
    {
        Array.ForEach(header, table.Cell);
        table.EndRow();
        return table;
    }
}
