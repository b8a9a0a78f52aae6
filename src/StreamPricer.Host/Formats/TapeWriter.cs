using System.Buffers;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Formats;

/// <summary>Writes a tape: our quote CSV, JSON Lines or Parquet. Only whole rows reach the stream.</summary>
internal sealed class TapeWriter : IDisposable
{
    private static readonly string[] Header = [.. Enum.GetValues<QuoteField>().Select(QuoteParser.NameOf)];

    private readonly IRowWriter? table;
    private readonly Stream? jsonLines;
    private readonly ArrayBufferWriter<byte> lines = new();

    private TapeWriter(IRowWriter? table, Stream? jsonLines) => (this.table, this.jsonLines) = (table, jsonLines);

    /// <summary>Writes a CSV to a stream, and leaves it open.</summary>
    public static TapeWriter Csv(Stream to) => new(RowWriters.Csv(to, Header), null);

    /// <summary>Creates a file in the format that its extension names: .parquet, or .csv or .jsonl and then .gz or not.</summary>
    public static TapeWriter Create(string path) => RowWriters.FormatOf(path) switch
    {
        ".csv" or ".parquet" => new(RowWriters.Create(path, Header), null),
        ".jsonl" or ".ndjson" or ".json" => new(null, RowWriters.CreateFile(path)),
        _ => throw new BadInputException($"{TerminalText.Safe(path)}: a tape's name ends in .csv, .jsonl, .csv.gz, .jsonl.gz or .parquet."),
    };

    public void Write(in Quote quote)
    {
        if (table is not null)
        {
            WriteRow(table, quote);
            return;
        }

        QuoteJson.Write(quote, lines);
        lines.Write("\n"u8);
        if (lines.WrittenCount > ushort.MaxValue)
            WriteLines();
    }

    public void Flush()
    {
        table?.Flush();
        WriteLines();
        jsonLines?.Flush();
    }

    public void Dispose()
    {
        using (table)
        using (jsonLines)
            WriteLines();
    }

    private static void WriteRow(IRowWriter table, in Quote quote)
    {
        var option = quote.Contract;
        table.Cell(quote.Time);
        table.Cell(quote.Underlying);
        table.Cell(option?.Expiry);
        table.Cell(option?.Strike ?? double.NaN);
        table.Cell(option?.Type switch { null => "spot", OptionType.Call => "call", _ => "put" });
        table.Cell(quote.Bid == 0 ? double.NaN : quote.Bid);
        table.Cell(quote.Ask == 0 ? double.NaN : quote.Ask);
        table.Cell(option?.Exercise switch { null => "", ExerciseStyle.European => "european", _ => "american" });
        table.Cell(option?.Premium switch { null => "", PremiumUnit.Cash => "cash", _ => "underlying" });
        table.EndRow();
    }

    private void WriteLines()
    {
        var block = lines.WrittenSpan;
        lines.ResetWrittenCount();
        jsonLines?.Write(block);
    }
}
