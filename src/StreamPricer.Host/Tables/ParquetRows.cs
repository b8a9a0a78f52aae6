using Parquet;
using Parquet.Schema;

namespace StreamPricer.Host.Tables;

/// <summary>
/// Writes a Parquet file, and closes it. The first row sets the columns' types: text, doubles, or instants in UTC to the microsecond.
/// An empty cell is null.
/// </summary>
internal sealed class ParquetRows(Stream file, string[] header) : IRowWriter
{
    /// <summary>Enough rows to compress well, and few enough to hold in a few megabytes.</summary>
    private const int GroupRows = 1 << 16;

    private readonly System.Collections.IList?[] columns = new System.Collections.IList?[header.Length];
    private ParquetWriter? writer;
    private DataField[] fields = [];
    private int column, rows;

    public void Cell(string text) => Add(text == "" ? null : text);

    public void Cell(double value) => Add(double.IsNaN(value) ? (double?)null : value);

    public void Cell(DateTimeOffset? time) => Add(time?.UtcDateTime);

    public void EndRow()
    {
        if (column != header.Length)
            throw new InvalidOperationException($"A row has {column} cells, and the header has {header.Length}.");
        column = 0;
        if (++rows == GroupRows)
            Wait(WriteGroupAsync);
    }

    /// <summary>Does nothing: the file cannot be read until it has its footer.</summary>
    public void Flush()
    {
    }

    public void Dispose()
    {
        using (file)
        {
            Wait(WriteGroupAsync);
            Wait(() => writer!.DisposeAsync().AsTask());
        }
    }

    /// <summary>The library has only asynchronous calls. On the pool they cannot wait for the caller's own context.</summary>
    private static void Wait(Func<Task> work) => Task.Run(work).GetAwaiter().GetResult();

    private void Add<T>(T value) => ((List<T>)(columns[column++] ??= new List<T>())).Add(value);

    private DataField FieldOf(string name, int index) => columns[index] switch
    {
        List<double?> => new DataField<double?>(name),
        List<DateTime?> =>
            new DateTimeDataField(name, DateTimeFormat.Timestamp, isAdjustedToUTC: true, DateTimeTimeUnit.Micros, isNullable: true),
        _ => new DataField<string>(name),
    };

    private async Task WriteGroupAsync()
    {
        if (writer is null)
        {
            fields = [.. header.Select(FieldOf)];
            writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file);
        }

        if (rows == 0)
            return;
        using var group = writer.CreateRowGroup();
        foreach (var (field, cells) in fields.Zip(columns))
        {
            await (cells switch
            {
                List<double?> numbers => group.WriteAsync<double>(field, numbers[..rows].ToArray().AsMemory()),
                List<DateTime?> times => group.WriteAsync<DateTime>(field, times[..rows].ToArray().AsMemory()),
                _ => group.WriteAsync(field, ((List<string?>)cells!)[..rows]),
            });
            cells.Clear();
        }

        rows = 0;
    }
}
