using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamPricer.Actors.Tapes;

/// <summary>Splits UTF-8 text into rows and cells, with the quoting of RFC 4180. A stray quote spoils only its own line.</summary>
internal sealed class CsvReader(Stream stream, byte delimiter = (byte)',')
{
    private const byte Quote = (byte)'"';
    private const int MostLinesInRow = 100;

    private readonly LineReader lines = new(stream, QuoteLimits.RowBytes);
    private (int Start, int End)[] cells = new (int, int)[64];

    public int Count { get; private set; }

    /// <summary>The line on which the row starts.</summary>
    public long Line => lines.Number;

    public bool IsTerminated => lines.IsTerminated;

    /// <summary>Whether a quote opens a cell and nothing closes it. The row is then split as if it had no quotes.</summary>
    public bool HasUnclosedQuote { get; private set; }

    public bool IsBlank
    {
        get
        {
            int column = 0;
            while (column < Count && this[column].IsEmpty)
                column++;
            return column == Count;
        }
    }

    private static ReadOnlySpan<byte> Padding => " \t\r\n\0"u8;

    /// <summary>A cell, unquoted and trimmed, or nothing if the row has no such column. Valid until the next read.</summary>
    public ReadOnlySpan<byte> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (uint)column < (uint)Count && cells[column] is var (start, end) ? lines.Part(start, end) : default;
    }

    /// <summary>The text without the spaces, tabs and NUL padding around it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text) =>
        text.IsEmpty || (text[0] > ' ' && text[^1] > ' ') ? text : TrimPadding(text);

    public bool Read()
    {
        HasUnclosedQuote = false;
        if (!lines.Read())
            return false;

        if (Split(lines.Current))
            return true;

        bool isQuoted = lines.Current.Contains(Quote);
        if (isQuoted && SplitQuoted())
        {
            Unescape(lines.Current);
        }
        else if (isQuoted)
        {
            lines.Retract();
            HasUnclosedQuote = true;
            Split(lines.Current);
        }

        TrimCells(lines.Current);
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ReadOnlySpan<byte> TrimPadding(ReadOnlySpan<byte> text) => text.Trim(Padding);

    /// <summary>Splits at every delimiter.</summary>
    /// <returns>True if that is all there is to do, since the line has no quotation marks and no padding.</returns>
    private bool Split(ReadOnlySpan<byte> line)
    {
        const int width = 16;
        if (cells.Length <= line.Length)
            cells = new (int, int)[int.Max(2 * cells.Length, line.Length + 1)];
        var found = cells.AsSpan();
        int count = 0, start = 0, at = 0;
        Vector128<byte> wanted = Vector128.Create(delimiter), least = Vector128<byte>.AllBitsSet;
        for (; at < line.Length && line.Length >= width; at += width)
        {
            // The last vector overlaps the one before.
            int from = int.Min(at, line.Length - width);
            var bytes = Vector128.Create(line[from..]);
            var isDelimiter = Vector128.Equals(bytes, wanted);
            least = Vector128.Min(least, bytes | isDelimiter);
            for (uint hits = isDelimiter.ExtractMostSignificantBits() >> (at - from); hits != 0; hits &= hits - 1)
            {
                int end = at + BitOperations.TrailingZeroCount(hits);
                (found[count++], start) = ((start, end), end + 1);
            }
        }

        for (; at < line.Length; at++)
        {
            if (line[at] == delimiter)
                (found[count++], start) = ((start, at), at + 1);
        }

        (found[count], Count) = ((start, line.Length), count + 1);
        return line.Length >= width && Vector128.GreaterThanAll(least, Vector128.Create(Quote));
    }

    private void TrimCells(ReadOnlySpan<byte> row)
    {
        foreach (ref var cell in cells.AsSpan(0, Count))
        {
            var text = row[cell.Start..cell.End];
            int length = Trim(text).Length, start = length == text.Length ? cell.Start : cell.End - text.TrimStart(Padding).Length;
            cell = (start, start + length);
        }
    }

    private bool SplitQuoted()
    {
        Count = 0;
        for (int start = 0, spareLines = MostLinesInRow; start <= lines.Current.Length;)
        {
            int at = SkipSpaces(start);
            if (at < lines.Current.Length && lines.Current[at] == Quote)
            {
                int spareBefore = spareLines, closed = SkipQuoted(at, ref spareLines);
                if (closed < 0)
                    return false;

                // A quote on a later line closes the cell only if the cell ends there too.
                at = SkipSpaces(closed);
                if (spareLines < spareBefore && at < lines.Current.Length && lines.Current[at] != delimiter)
                    return false;
            }

            int length = lines.Current[at..].IndexOf(delimiter);
            start = Add(start, length < 0 ? lines.Current.Length : at + length);
        }

        return true;
    }

    private int SkipSpaces(int at)
    {
        while (at < lines.Current.Length && lines.Current[at] == ' ')
            at++;
        return at;
    }

    /// <returns>The position after the closing quote, or -1.</returns>
    private int SkipQuoted(int at, ref int spareLines)
    {
        while (at < lines.Current.Length && lines.Current[at] == Quote)
        {
            int length;
            while ((length = lines.Current[(at + 1)..].IndexOf(Quote)) < 0)
            {
                if (spareLines-- == 0 || !lines.Extend())
                    return -1;
            }

            at += length + 2;
        }

        return at;
    }

    private void Unescape(Span<byte> row)
    {
        foreach (ref var cell in cells.AsSpan(0, Count))
        {
            if (row[cell.Start..cell.End].Trim((byte)' ') is not [Quote, .., Quote])
                continue;

            int first = cell.Start + row[cell.Start..].IndexOf(Quote) + 1, closing = row[..cell.End].LastIndexOf(Quote), end = first;
            for (int at = first; at < closing; at += row[at] == Quote && row[at + 1] == Quote ? 2 : 1)
                row[end++] = row[at];
            cell = (first, end);
        }
    }

    /// <returns>Where the next cell starts.</returns>
    private int Add(int start, int end)
    {
        if (Count == cells.Length)
            Array.Resize(ref cells, 2 * Count);
        cells[Count++] = (start, end);
        return end + 1;
    }
}
