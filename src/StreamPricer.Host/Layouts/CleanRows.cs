using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Tables;

namespace StreamPricer.Host.Layouts;

/// <summary>Reads the rows of our own quote CSV that are spelled as we write them, and so need nothing worked out.</summary>
internal sealed class CleanRows(TableReader table, QuoteColumns columns, UnderlyingNames names, ReadOptions options)
{
    private readonly QuoteParser parser = new();

    private string? noted;

    private readonly Cells cells = new(table,
    [
        columns.Time, columns.Underlying, columns.Expiry, columns.Strike, columns.Type,
        columns.Legs[0].Bid, columns.Legs[0].Ask, columns.Exercise, columns.Premium,
    ]);

    /// <summary>Whether the table has only our columns and defaults. Between commas, a decimal comma would need quotation marks.</summary>
    public static bool Suit(TableReader table, QuoteColumns columns, ReadOptions options) =>
        columns is { IsOurs: true, Root: < 0, Ticker: < 0, Spot: < 0, SpotBid: < 0, Legs: [{ Symbol: < 0 }] }
        && options is { Exercise: null, Premium: null, Table.DecimalMark: not ',' }
        && table.Heading.Delimiter == ',' && !table.Source.Head.AsSpan().Contains((byte)'"');

    public bool TryRead(out Quote quote)
    {
        if (parser.Parse(cells, out quote) is not null || table.RowFault is not null || table.Count < columns.FewestCells)
            return false;

        string name = names.OneSpelling(quote.Underlying);
        if (name != quote.Underlying)
            quote = quote with { Underlying = name };
        if (columns.Exercise < 0 && quote.Contract is not null && !ReferenceEquals(name, noted))
            QuoteRows.NoteEuropean(table.Source, noted = name, options);
        return true;
    }

    private readonly struct Cells(TableReader table, int[] columns) : IQuoteText
    {
        public ReadOnlySpan<byte> this[QuoteField field] => table[columns[(int)field]];
    }
}
