using System.Buffers;
using System.IO.Compression;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;

namespace StreamPricer.Host.Formats;

internal enum TapeFormat
{
    Csv,
    JsonLines,
}

/// <summary>Writes our quote CSV or JSON Lines. Only whole rows reach the stream.</summary>
internal sealed class TapeWriter : IDisposable
{
    private readonly TableWriter? table;
    private readonly ArrayBufferWriter<byte> lines = new();
    private readonly Stream to;
    private bool ownsStream;

    /// <summary>Writes to a stream, and leaves it open.</summary>
    public TapeWriter(Stream to, TapeFormat format)
    {
        this.to = to;
        if (format == TapeFormat.JsonLines)
            return;

        table = new TableWriter(to);
        foreach (var field in Enum.GetValues<QuoteField>())
            table.Cell(QuoteParser.NameOf(field));
        table.EndRow();
    }

    /// <summary>Creates a file in the format that its extension names: .csv or .jsonl, and then .gz or not.</summary>
    public static TapeWriter Create(string path)
    {
        bool zipped = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        var format = Path.GetExtension(zipped ? path[..^3] : path).ToLowerInvariant() switch
        {
            ".csv" => TapeFormat.Csv,
            ".jsonl" or ".ndjson" or ".json" => TapeFormat.JsonLines,
            _ => throw new BadInputException($"{TerminalText.Safe(path)}: a tape's name ends in .csv, .jsonl, .csv.gz or .jsonl.gz."),
        };
        var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        return new TapeWriter(zipped ? new GZipStream(file, CompressionLevel.Optimal) : file, format) { ownsStream = true };
    }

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
        to.Flush();
    }

    public void Dispose()
    {
        using var owned = ownsStream ? to : null;
        Flush();
        table?.Dispose();
    }

    private static void WriteRow(TableWriter table, in Quote quote)
    {
        table.Cell(quote.Time);
        table.Cell(quote.Underlying);
        var option = quote.Contract.GetValueOrDefault();
        bool isSpot = quote.Contract is null;
        if (isSpot)
            table.Cell(""u8);
        else
            table.Cell(option.Expiry);
        table.Cell(isSpot ? double.NaN : option.Strike);
        table.Cell(isSpot ? Keywords.Spot : Keywords.Of(option.Type));
        table.Cell(quote.Bid == 0 ? double.NaN : quote.Bid);
        table.Cell(quote.Ask == 0 ? double.NaN : quote.Ask);
        table.Cell(isSpot ? ""u8 : Keywords.Of(option.Exercise));
        table.Cell(isSpot ? ""u8 : Keywords.Of(option.Premium));
        table.EndRow();
    }

    private void WriteLines()
    {
        var block = lines.WrittenSpan;
        lines.ResetWrittenCount();
        to.Write(block);
    }
}
