using System.Buffers;
using System.Text;
using System.Text.Unicode;
using StreamPricer.Actors.Tapes;

namespace StreamPricer.Host.Tables;

/// <summary>Writes a UTF-8 CSV with commas and decimal points. Text that a spreadsheet would run as a formula is guarded.</summary>
internal sealed class TableWriter(Stream to, bool ownsStream = false) : IRowWriter
{
    private const int BlockBytes = 1 << 16;

    // A spreadsheet may split on semicolons or tabs, and what follows one would then start a cell unguarded.
    private static readonly SearchValues<byte> NeedQuotes = SearchValues.Create(",;\t\"\r\n"u8);

    private readonly ArrayBufferWriter<byte> buffer = new(2 * BlockBytes);
    private int[] copied = [];
    private bool rowHasCell;

    public void Cell(string text)
    {
        const int OnStack = 128;
        Span<byte> utf8 = text.Length <= OnStack ? stackalloc byte[3 * OnStack] : new byte[3 * text.Length];
        Cell(utf8[..Encoding.UTF8.GetBytes(text, utf8)]);
    }

    public void Cell(ReadOnlySpan<byte> utf8)
    {
        bool guarded = SpreadsheetText.NeedsGuard(utf8), quoted = utf8.ContainsAny(NeedQuotes);
        var room = Begin((2 * utf8.Length) + 3);
        int length = 0;
        if (quoted)
            room[length++] = (byte)'"';
        if (guarded)
            room[length++] = SpreadsheetText.Guard;
        for (int quote; quoted && (quote = utf8.IndexOf((byte)'"')) >= 0; utf8 = utf8[(quote + 1)..])
        {
            utf8[..(quote + 1)].CopyTo(room[length..]);
            length += quote + 1;
            room[length++] = (byte)'"';
        }

        utf8.CopyTo(room[length..]);
        length += utf8.Length;
        if (quoted)
            room[length++] = (byte)'"';
        buffer.Advance(length);
    }

    /// <summary>Writes every digit; NaN is an empty cell.</summary>
    public void Cell(double value)
    {
        var room = Begin(PlainNumber.MaxBytes);
        buffer.Advance(double.IsNaN(value) ? 0 : PlainNumber.Write(value, room));
    }

    public void Cell(DateTimeOffset? time)
    {
        var room = Begin(IsoInstant.MaxBytes);
        buffer.Advance(time is null ? 0 : IsoInstant.Write(time.Value, room));
    }

    public void EndRow()
    {
        buffer.Write("\n"u8);
        rowHasCell = false;
        if (buffer.WrittenCount >= BlockBytes)
            WriteOut();
    }

    /// <summary>
    /// Writes a whole header row: the input's columns, less those that <paramref name="added"/> replaces, and then those.
    /// </summary>
    public void CopyHeader(TableReader from, params string[] added)
    {
        var replaced = added.ToHashSet(StringComparer.OrdinalIgnoreCase);
        copied = [.. Enumerable.Range(0, from.Header.Count).Where(column => !replaced.Contains(from.Header[column]))];
        if (copied.Length < from.Header.Count)
            from.Source.Note($"results replace its own {string.Join(", ", from.Header.Where(replaced.Contains))}");
        foreach (string name in copied.Select(from.NameOf).Concat(added))
            Cell(name);
        EndRow();
    }

    /// <summary>Starts a row with the input's cells. Numbers that were read in a local spelling are written plainly.</summary>
    /// <param name="from">The input.</param>
    /// <param name="asTyped">A column that is never respelled.</param>
    public void CopyRow(TableReader from, int asTyped = -1)
    {
        foreach (int column in copied)
        {
            if (column != asTyped && from.Respelled(column) is { } number)
                Cell(number);
            else if (Utf8.IsValid(from[column]))
                Cell(from[column]);
            else
                Cell(from.Text(column));
        }
    }

    public void Flush()
    {
        WriteOut();
        to.Flush();
    }

    /// <summary>Flushes, and leaves the stream open unless it owns it.</summary>
    public void Dispose()
    {
        using (ownsStream ? to : null)
            Flush();
    }

    private Span<byte> Begin(int bytes)
    {
        if (rowHasCell)
        {
            buffer.GetSpan(1)[0] = (byte)',';
            buffer.Advance(1);
        }

        rowHasCell = true;
        return buffer.GetSpan(bytes);
    }

    private void WriteOut()
    {
        var block = buffer.WrittenSpan;
        buffer.ResetWrittenCount();
        to.Write(block);
    }
}
