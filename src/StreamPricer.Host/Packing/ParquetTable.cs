using System.Buffers.Binary;
using System.Globalization;
using System.Reflection;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace StreamPricer.Host.Packing;

/// <summary>A Parquet file as CSV. The fields of a struct become columns, and lists are left out.</summary>
internal static class ParquetTable
{
    private const string Advice = "; write it with smaller row groups";

    private static readonly MethodInfo ColumnWriter =
        typeof(ParquetTable).GetMethod(nameof(WriteColumn), BindingFlags.NonPublic | BindingFlags.Static)!;

    public static void Write(Stream file, Stream to)
    {
        CheckFooter(file);

        // The library has only asynchronous calls, which finish at once on our streams.
        var options = new ParquetOptions { UseDateOnlyTypeForDates = true, TreatByteArrayAsString = true };
        var reader = ParquetReader.CreateAsync(file, options, leaveStreamOpen: true).GetAwaiter().GetResult();
        DataField[] fields = [.. reader.Schema.DataFields.Where(field => field.MaxRepetitionLevel == 0)];
        PackLimits.Require(fields.Length, PackLimits.Columns, "columns");
        var groups = reader.Metadata!.RowGroups;
        foreach (var group in groups)
        {
            PackLimits.Require(group.NumRows, PackLimits.GroupRows, "rows in a row group", Advice);
            foreach (var column in group.Columns.Select(chunk => chunk.MetaData!))
                RequireColumn(long.Max(column.TotalUncompressedSize, column.TotalCompressedSize));
        }

        // Each cell takes a byte at the least.
        RequireText(groups.Sum(group => group.NumRows) * fields.Length);
        using var csv = new StreamWriter(to, leaveOpen: true);
        csv.Write($"{string.Join(',', fields.Select(field => CellText.Of(string.Join('.', field.Path.ToList()))))}\n");
        for (int group = 0; group < groups.Count; group++)
        {
            using var rows = reader.OpenRowGroupReader(group);
            WriteGroup(rows, fields, csv);
            RequireText(to.Position);
        }
    }

    private static void RequireColumn(long bytes) =>
        PackLimits.RequireBytes(bytes, PackLimits.ColumnBytes, "a column of a row group", Advice);

    private static void RequireText(long bytes) => PackLimits.RequireBytes(bytes, PackLimits.UnpackedBytes, "a Parquet file as text");

    private static void CheckFooter(Stream file)
    {
        Span<byte> tail = stackalloc byte[8];
        file.Position = long.Max(file.Length - tail.Length, 0);
        if (file.ReadAtLeast(tail, tail.Length, throwOnEndOfStream: false) < tail.Length || !tail.EndsWith("PAR1"u8))
            throw new InvalidDataException("it is truncated: its Parquet footer is missing");
        PackLimits.RequireBytes(BinaryPrimitives.ReadInt32LittleEndian(tail), PackLimits.FooterBytes, "a Parquet footer");
        file.Position = 0;
    }

    /// <summary>Columns go to disk one by one, and come back side by side.</summary>
    private static void WriteGroup(ParquetRowGroupReader group, DataField[] fields, StreamWriter csv)
    {
        using var scratch = new Scratch();
        BinaryReader[] columns = [.. fields.Select(field =>
        {
            var type = field.ClrType == typeof(string) ? typeof(ReadOnlyMemory<char>) : field.ClrType;
            var write = ColumnWriter.MakeGenericMethod(type).CreateDelegate<Action<ParquetRowGroupReader, DataField, Stream>>();
            return new BinaryReader(new BufferedStream(scratch.Keep(to => write(group, field, to))()));
        })];
        for (long row = 0; row < group.RowCount; row++)
        {
            for (int column = 0; column < columns.Length; column++)
            {
                csv.Write(columns[column].ReadString());
                csv.Write(column + 1 < columns.Length ? ',' : '\n');
            }
        }
    }

    private static void WriteColumn<T>(ParquetRowGroupReader group, DataField field, Stream to)
        where T : struct
    {
        var (values, levels) = (new T[group.RowCount], new int[field.MaxDefinitionLevel > 0 ? group.RowCount : 0]);
        Memory<int>? wanted = levels.Length > 0 ? levels.AsMemory() : default(Memory<int>?);
        group.ReadRawAsync<T>(field, values, wanted, null, default).AsTask().GetAwaiter().GetResult();
        using var cells = new BinaryWriter(to, System.Text.Encoding.UTF8, leaveOpen: true);
        var (spell, start) = (SpellingOf(field), to.Position);
        for (int row = 0, value = 0; row < group.RowCount; row++)
        {
            bool isNull = field.MaxDefinitionLevel > 0 && levels[row] < field.MaxDefinitionLevel;
            cells.Write(isNull ? "" : spell(values[value++]));
            RequireColumn(to.Position - start);
        }
    }

    /// <summary>A timestamp is an instant only if the file says so. Others are local times, like those of a CSV without a zone.</summary>
    private static Func<object, string> SpellingOf(DataField field) => field.SchemaElement switch
    {
        { LogicalType.TIMESTAMP.IsAdjustedToUTC: true }
            or { LogicalType: null, ConvertedType: ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS } =>
            value => value is DateTime time
                ? time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture)
                : CellText.Of(value),
        { LogicalType.TIME.Unit: var unit } => value => CellText.Of(value switch
        {
            int milliseconds => new TimeOnly(milliseconds * TimeSpan.TicksPerMillisecond),
            long units => new TimeOnly(unit.NANOS is null ? units * TimeSpan.TicksPerMicrosecond : units / TimeSpan.NanosecondsPerTick),
            _ => value,
        }),
        _ => CellText.Of,
    };
}
