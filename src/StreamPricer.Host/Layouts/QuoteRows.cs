using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Tables;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Layouts;

/// <summary>Reads the quotes in a table's current row. What the row leaves unsaid comes from the conventions.</summary>
internal sealed class QuoteRows(TableReader table, QuoteColumns columns, ReadOptions options, Snapshot? snapshot)
{
    private const string SymbolKinds = "an OCC or Deribit symbol";

    private readonly SeriesReader seriesReader = new(table.Source, options, snapshot?.Underlying);

    public QuoteTimes Times { get; } = new(table, columns, options, snapshot);

    public UnderlyingNames Names => seriesReader.Names;

    /// <summary>The series of the quote last read.</summary>
    public Series? Series { get; private set; }

    /// <summary>The symbol of the quote last read, if it had one.</summary>
    public OptionSymbol? Symbol { get; private set; }

    /// <returns>Null, or why the leg is not a quote.</returns>
    public Fault? Read(Leg leg, out Quote quote)
    {
        quote = default;
        if (table.RowFault is not null || table.Count < columns.FewestCells)
            return new Fault("malformed row", table.RowFault ?? $"{table.Count} cells, but the header has {table.Header.Count}");
        if (Identify(leg) is { } unknown)
            return unknown;
        if (Times.Read(Series!.Listing, out var time) is { } badTime)
            return badTime;
        if (ReadContract(leg, out var contract) is { } badContract)
            return badContract;
        if (ReadSide(leg.Bid, "bid", out double bid) is { } badBid)
            return badBid;
        if (ReadSide(leg.Ask, "ask", out double ask) is { } badAsk)
            return badAsk;

        quote = new Quote(time, columns.IsOurs ? Series.Name : Series.Listing.Underlying, contract, bid, ask);
        return null;
    }

    private Fault? Identify(Leg leg)
    {
        Symbol = leg.Symbol < 0 ? null : OptionSymbol.Read(table.Text(leg.Symbol));
        var underlying = table[columns.Underlying];
        if (columns.Ticker >= 0)
        {
            var inTicker = table[columns.Ticker].Length < 8 ? null : OptionSymbol.Read(table.Text(columns.Ticker));
            Symbol ??= inTicker;
            underlying = inTicker is null && underlying.IsEmpty ? table[columns.Ticker] : underlying;
        }

        // Without its symbol, a Cboe row has no root, and so no time of settlement.
        if (Symbol is null && (columns.Expiry < 0 || columns.Strike < 0 || (leg.Type is null ? columns.Type < 0 : leg.Symbol >= 0)))
            return Fault.Of("symbol", table[leg.Symbol >= 0 ? leg.Symbol : columns.Ticker], SymbolKinds);

        Series = seriesReader.Find(underlying, table[columns.Root], Symbol, out var fault);
        return fault is not null && columns.Underlying < 0 && columns.Ticker < 0 && columns.Root < 0 && leg.Symbol < 0
            ? throw table.Source.Refusal("it does not name its underlying; give --underlying NAME, or --column underlying=HEADER")
            : fault;
    }

    private Fault? ReadContract(Leg leg, out OptionContract? contract)
    {
        contract = null;
        var typeCell = table[columns.Type];
        var right = leg.Type is { } fixedType
            ? (fixedType, null)
            : ContractWords.Type(typeCell) ?? (Symbol is null ? null : (Symbol.Type, null));
        if (right is not var (type, impliedStyle))
            return ContractWords.IsSpot(typeCell) ? null : Fault.Of("type", typeCell, "call, put or spot");

        bool hasStrike = table.TryNumber(columns.Strike, out double strike) && strike > 0;
        if (Symbol is null && !hasStrike)
            return Fault.Of("strike", table[columns.Strike], "a positive number");

        // OptionMetrics gives strikes in thousandths, as the symbol does.
        if (Symbol is { Strike: var listed }
            && (Symbol.Type != type || (hasStrike && !IsNear(strike, listed) && !IsNear(strike, 1000 * listed))))
            return new Fault("symbol disagrees", "its type or strike is not that of the row");
        if (ReadExpiry(out var expiry, out var listing) is { } badExpiry)
            return badExpiry;

        ReadOnlySpan<byte> style = table[columns.Exercise], unit = table[columns.Premium];
        var usualStyle = impliedStyle ?? options.Exercise ?? listing?.Exercise ?? ExerciseStyle.European;
        if ((style.IsEmpty ? usualStyle : ContractWords.Exercise(style)) is not { } exercise)
            return Fault.Of("exercise", style, "european or american");
        if ((unit.IsEmpty ? options.Premium ?? listing?.Premium ?? PremiumUnit.Cash : ContractWords.Premium(unit)) is not { } premium)
            return Fault.Of("premium", unit, "cash or underlying");

        contract = new OptionContract(expiry, Symbol?.Strike ?? strike, type, exercise, premium);
        return null;
    }

    private static bool IsNear(double strike, double inSymbol) => double.Abs(strike - inSymbol) <= 0.005 + (1e-6 * inSymbol);

    /// <param name="expiry">The settlement instant.</param>
    /// <param name="listing">The conventions, unless the row is one of ours, which has its own defaults.</param>
    private Fault? ReadExpiry(out DateTimeOffset expiry, out Listing? listing)
    {
        var cell = table[columns.Expiry];
        (expiry, listing) = (default, null);
        if (columns.IsOurs && Symbol is null && IsoInstant.TryParse(cell, out expiry))
            return null;

        listing = Series!.Listing;
        if (Symbol is not null)
        {
            expiry = seriesReader.SettlementOf(Series, Symbol.Expiry);
            return null;
        }

        if (columns.Expiry < 0 || table.Moment(columns.Expiry) is not { Date: { } date } moment)
            return Fault.Of("expiry", cell, "a date, or a time like 2019-06-21T13:30:00Z");
        if (moment.IsWholeDay && !(columns.IsOurs && moment.HasZone))
        {
            expiry = seriesReader.SettlementOf(Series, date);
            return null;
        }

        string zone = options.Zone ?? (columns.IsOurs ? TimeZones.Utc : listing.Zone);
        if (!moment.HasZone && options.Zone is null)
            table.Source.Note($"times without a zone are read as {zone}; --zone names another");
        (expiry, listing) = (moment.In(zone), columns.IsOurs ? null : listing);
        return null;
    }

    private Fault? ReadSide(int column, string side, out double price)
    {
        if (table.TryNumber(column, out price) ? price >= 0 : table[column].IsEmpty)
            return null;
        if (price < 0 || !ContractWords.IsAbsent(table[column]))
            return Fault.Of(side, table[column], "a price of 0 or more");
        table.Source.Note($"'{table.Text(column)}' is read as no {side}");
        return null;
    }
}
