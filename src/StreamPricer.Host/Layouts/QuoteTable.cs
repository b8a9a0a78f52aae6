using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Layouts;

/// <summary>A table of bids and asks: our quote CSV, or any vendor's whose columns have the usual names.</summary>
internal sealed class QuoteTable(TextSource source, TableHeading heading, QuoteColumns columns, ReadOptions options, Snapshot? snapshot)
    : IQuoteLayout
{
    private const int MostRemembered = 1 << 16;

    private readonly DateTimeOffset? taken = TimeTaken(source, heading, columns, options);

    public Vendor Vendor => columns.Vendor;

    public IEnumerable<Quote> Read(QuoteTally tally)
    {
        using var table = new TableReader(source, heading, options.Table);
        var reading = new Reading(table, RowsOf(table), tally);
        var clean = CleanRows.Suit(table, columns, options) ? new CleanRows(table, columns, reading.Rows.Names, options) : null;
        (tally.Rows.Unit, tally.Rows.PlaceUnit) = (columns.Legs.Length > 1 ? "option" : "row", heading.PlaceUnit);
        for (var quotes = new List<Quote>(); table.Read(); quotes.Clear())
        {
            if (clean is not null && clean.TryRead(out var quote))
            {
                if (tally.Admit(quote, table.Line))
                    yield return quote;
                continue;
            }

            foreach (var leg in columns.Legs)
                Read(reading, leg, quotes);
            foreach (var each in quotes)
                yield return each;
        }
    }

    public IEnumerable<DateTimeOffset> Times() => columns is { Time: 0, IsOurs: true } ? LeadingTimes() : TimesOfRows();

    /// <summary>When a chain was taken whose rows have the times of their last changes: the newest. Null if it is a history.</summary>
    private static DateTimeOffset? TimeTaken(TextSource source, TableHeading heading, QuoteColumns columns, ReadOptions options)
    {
        if (!columns.Vendor.StampsLastChanges || columns.Time < 0)
            return null;
        using var table = new TableReader(source, heading, options.Table);
        var (rows, seen) = (new QuoteRows(table, columns, options, null), new HashSet<(string, OptionContract?)>());
        DateTimeOffset? newest = null;
        while (table.ReadUpToTruncation())
        {
            if (rows.Read(columns.Legs[0], out var quote) is not null || quote.Time > options.Cutoff())
                continue;
            if (seen.Count == MostRemembered || !seen.Add((quote.Underlying, quote.Contract)))
                return null;
            newest = newest > quote.Time ? newest : quote.Time;
        }

        return newest;
    }

    private QuoteRows RowsOf(TableReader table) => new(table, columns, options, snapshot) { Times = { Taken = taken } };

    /// <summary>Our tapes start each line with its time, so the rest need not be split. Another spelling counts as disorder.</summary>
    private IEnumerable<DateTimeOffset> LeadingTimes()
    {
        using var text = source.Open();
        var (lines, instants, previous) = (new LineReader(text, QuoteLimits.RowBytes), new InstantReader(), default(DateTimeOffset));
        while (source.ReadLine(lines))
        {
            int length = lines.Current.IndexOf(heading.Delimiter);
            var cell = lines.Current[..int.Max(length, 0)].Trim(" \""u8);
            if (lines.Number <= heading.Line || !cell.ContainsAnyInRange((byte)'0', (byte)'9'))
                continue;
            if (!instants.TryParse(cell, out var time))
            {
                yield return DateTimeOffset.MaxValue;
                yield return DateTimeOffset.MinValue;
            }
            else if (time != previous)
            {
                yield return previous = time;
            }
        }
    }

    private IEnumerable<DateTimeOffset> TimesOfRows()
    {
        using var table = new TableReader(source, heading, options.Table);
        var rows = RowsOf(table);
        while (table.Read())
        {
            if (taken is null && IsoInstant.TryParse(table[columns.Time], out var time))
                yield return time;
            else if (columns.Legs.Select(TimeOf).Max() is { } read)
                yield return read;
        }

        DateTimeOffset? TimeOf(Leg leg) => rows.Read(leg, out var quote) is null ? quote.Time : null;
    }

    private void Read(Reading reading, Leg leg, List<Quote> quotes)
    {
        var (table, rows, tally) = reading;
        if ((rows.Read(leg, out var quote) ?? Repetition(rows, quote, reading.Options)) is { } fault)
        {
            if (!table.IsTerminated && EndsInBadCell(table, fault))
                throw source.Truncation($"line {table.Line} has no line break, and {fault.Detail}");
            tally.Rows.Reject(fault, table.Line);
        }
        else if (tally.Admit(quote, table.Line))
        {
            if (SpotOf(table, rows, quote) is { } spot && Remember(reading.Spots, (spot.Underlying, spot.Time)))
                quotes.Add(spot);
            quotes.Add(quote);
        }
    }

    private static bool EndsInBadCell(TableReader table, Fault fault) =>
        fault.Detail.StartsWith(Fault.Show(table[table.Count - 1]), StringComparison.Ordinal) && table.Count == table.Header.Count
        && fault.Reason is "bad premium" or "bad exercise" or "bad type" or "bad expiry" or "bad time";

    private static bool Remember<T>(HashSet<T> seen, T item)
    {
        if (seen.Count == MostRemembered)
            seen.Clear();
        return seen.Add(item);
    }

    /// <summary>Catches the rows that would overwrite another option's quote.</summary>
    private Fault? Repetition(QuoteRows rows, in Quote quote, HashSet<(string, DateTimeOffset, OptionContract?)> listed)
    {
        bool isSnapshot = snapshot is not null;
        bool rootGuessed = !columns.IsOurs && columns.Morning < 0
            && rows.Series!.AfternoonSeries is not null && quote.Contract is not null;
        return !(isSnapshot || rootGuessed) || Remember(listed, (quote.Underlying, quote.Time, quote.Contract)) ? null
            : isSnapshot ? new Fault("listed twice", "an option's first row is kept, and not each exchange's, or a later download's")
            : new Fault("listed twice", "morning and afternoon series of one date need a root or a symbol; give --column root=HEADER");
    }

    private Quote? SpotOf(TableReader table, QuoteRows rows, in Quote option)
    {
        if (option.Contract is null || rows.Series!.IsAdjusted)
            return null;
        if (table.TryNumber(columns.SpotBid, out double bid) && table.TryNumber(columns.SpotAsk, out double ask) && bid > 0 && ask >= bid)
            return option with { Contract = null, Bid = bid, Ask = ask };

        bool isFuture = columns.SpotIsUnderlyingPrice && rows.Symbol is { IsCoin: true };
        double? price = !isFuture && table.TryNumber(columns.Spot, out double given) ? given
            : rows.Times.IsOvernight ? null
            : rows.Times.IsAfterHours && snapshot?.Close > 0 ? snapshot.Close
            : snapshot?.Last;
        return price > 0 ? option with { Contract = null, Bid = price.Value, Ask = price.Value } : null;
    }

    /// <summary>One pass over the table, with what it has given lately.</summary>
    private sealed record Reading(TableReader Table, QuoteRows Rows, QuoteTally Tally)
    {
        public HashSet<(string Underlying, DateTimeOffset Time)> Spots { get; } = [];

        public HashSet<(string Underlying, DateTimeOffset Time, OptionContract? Contract)> Options { get; } = [];
    }
}
