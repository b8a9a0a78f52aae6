using System.Text.RegularExpressions;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Decoders;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Host.VolTables;

namespace StreamPricer.Host.Formats;

/// <summary>Recognises a file of quotes by its content.</summary>
/// <param name="source">The file.</param>
/// <param name="options">What the user said of it.</param>
/// <param name="onVol">Takes the rows of a table of vols, which are then not turned into prices.</param>
internal sealed class LayoutFinder(TextSource source, ReadOptions options, Action<VolRow>? onVol)
{
    private const string Advice = ". Name its columns with --column, as in --column bid=BidPx";

    public IQuoteLayout Find()
    {
        var first = JsonMessages.FirstLine(source.Head);
        bool isArray = first is [(byte)'[', .. var rest] && rest.TrimStart(" \t"u8) is [] or [(byte)'{' or (byte)'[' or (byte)']', ..];
        bool isJson = isArray || first is [(byte)'{', ..];

        // A line that fills the head may only seem unfinished.
        bool spansLines = first is [(byte)'{'] || (isArray && first.Length < source.Head.Length / 2 && !JsonMessages.IsWhole(first));
        bool mayBeMessages = !spansLines && options.Columns.Count == 0 && source.Head.AsSpan().Contains((byte)'{');
        if (mayBeMessages && FindMessages() is { } lines)
            return lines;

        var (rows, heading, snapshot) = isJson ? new JsonRecords(Missing, options).Read(source, Advice) : FindHeading();
        return FindTable(rows, heading, snapshot);
    }

    private MessageLines? FindMessages() => QuoteDecoders.Names
        .Select(name => new MessageLines(source, name, options.Conventions))
        .FirstOrDefault(layout => layout.Fits());

    private (TextSource, TableHeading, Snapshot?) FindHeading()
    {
        try
        {
            return (source, TableHeading.Find(source, Missing, AdviceOn), null);
        }
        catch (BadInputException) when (TableHeading.Search(source, header => VolGrid.Heads(header) ? [] : ["strikes"]) is ({ } grid, []))
        {
            var (rows, heading) = VolGrid.Unfold(source, grid, options);
            return (rows, heading, null);
        }
    }

    private List<string> Missing(string[] header)
    {
        var names = new ColumnNames(header, options.Columns);
        bool hasExpiry = options.Expiry is not null || names.Vendor.InFileName(source.Name, "expiry") is not null;
        return VolTable.Heads(names) ? VolTable.Missing(names, options) : QuoteColumns.Missing(names, hasExpiry);
    }

    private string AdviceOn(string[] header, IReadOnlyList<string> lacks)
    {
        var names = new ColumnNames(header, options.Columns);
        return lacks switch
        {
            ["expiry"] => ". Give the date with --expiry, or name its column with --column expiry=HEADER",
            ["type"] => $". If its sides are vols, give --column bidVol={header[names["bid"]]} --column askVol={header[names["ask"]]}; "
                + "or else name the column of calls and puts with --column type=HEADER",
            _ when lacks.Any(lack => lack.EndsWith("spot", StringComparison.Ordinal)) => $"{Advice}, or give --forward",
            _ => Advice,
        };
    }

    private IQuoteLayout FindTable(TextSource rows, TableHeading heading, Snapshot? snapshot)
    {
        var names = new ColumnNames(heading.Names, options.Columns);
        var columns = new QuoteColumns(rows, heading, names);
        if (VolTable.Heads(names))
            return new VolTable(rows, heading, names, columns, options) { OnVol = onVol };

        if (names.Vendor.Remarks is { } pattern)
            heading = heading with { Remarks = new Regex(pattern) };
        snapshot = CboeTitle.Heads(names) ? CboeTitle.Read(heading.Titles) : snapshot ?? StampInRemarks(rows, heading, names.Vendor);
        return new QuoteTable(rows, heading, columns, WithFileName(names, columns), snapshot);
    }

    private Snapshot? StampInRemarks(TextSource rows, TableHeading heading, Vendor vendor)
    {
        if (heading.Remarks?.GroupNumberFromName("stamp") is not >= 0)
            return null;
        using var table = new TableReader(rows, heading, options.Table);
        while (table.ReadUpToTruncation())
        {
            // The stamp is in the last line.
        }

        var stamp = DateText.Read(table.LastRemark?.Groups["stamp"].Value ?? "", dayFirst: false);
        return stamp is { Date: not null, Time: not null } ? new Snapshot(stamp.In(vendor.StampZone), null, null) : null;
    }

    private ReadOptions WithFileName(ColumnNames names, QuoteColumns columns)
    {
        var given = options;
        bool isNamed = names.Has("underlying", "root", "symbol", "ticker");
        if (options.Underlying is null && !isNamed && names.Vendor.InFileName(source.Name, "underlying") is { } underlying)
        {
            source.Note($"its name gives the underlying, {underlying}; --underlying gives another");
            given = given with { Underlying = underlying };
        }

        if (options.Expiry is null && columns.Expiry < 0 && names.Vendor.InFileName(source.Name, "expiry") is { } expiry)
        {
            source.Note($"its name gives the expiry, {expiry}; --expiry gives another");
            given = given with { Expiry = DateText.Read(expiry, dayFirst: true) };
        }

        return given;
    }
}
