using StreamPricer.Host.Decoders;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Host.VolTables;

namespace StreamPricer.Host.Formats;

/// <summary>Recognises a file of quotes by its content.</summary>
internal static class LayoutFinder
{
    private const string Advice = ". Name its columns with --column, as in --column bid=BidPx";

    public static IQuoteLayout Find(TextSource source, ReadOptions options, Action<VolRow>? onVol)
    {
        var first = JsonMessages.FirstLine(source.Head);
        bool isArray = first is [(byte)'[', .. var rest] && rest.TrimStart(" \t"u8) is [] or [(byte)'{' or (byte)'[' or (byte)']', ..];
        bool isJson = isArray || first is [(byte)'{', ..];

        // A line that fills the head may only seem unfinished.
        bool spansLines = first is [(byte)'{'] || (isArray && first.Length < source.Head.Length / 2 && !JsonMessages.IsWhole(first));
        bool mayBeMessages = !spansLines && options.Columns.Count == 0 && source.Head.AsSpan().Contains((byte)'{');
        if (mayBeMessages && FindMessages(source, options) is { } lines)
            return lines;

        if (!isJson)
            return FindTable(source, TableHeading.Find(source, Missing, Advice), options, null, onVol);
        var (rows, heading, snapshot) = JsonRecords.Read(source, Missing, Advice);
        return FindTable(rows, heading, options, snapshot, onVol);

        IReadOnlyList<string> Missing(string[] header)
        {
            var names = new ColumnNames(header, options.Columns);
            return VolTable.Heads(names) ? VolTable.Missing(names) : QuoteColumns.Missing(names);
        }
    }

    private static MessageLines? FindMessages(TextSource source, ReadOptions options) => QuoteDecoders.Names
        .Select(name => new MessageLines(source, name, options.Conventions))
        .FirstOrDefault(layout => layout.Fits());

    private static IQuoteLayout FindTable(
        TextSource source, TableHeading heading, ReadOptions options, Snapshot? snapshot, Action<VolRow>? onVol)
    {
        var names = new ColumnNames(heading.Names, options.Columns);
        var columns = new QuoteColumns(source, heading, names);
        return VolTable.Heads(names)
            ? new VolTable(source, heading, names, columns, options) { OnVol = onVol }
            : new QuoteTable(source, heading, columns, options, CboeTitle.Heads(names) ? CboeTitle.Read(heading.Titles) : snapshot);
    }
}
