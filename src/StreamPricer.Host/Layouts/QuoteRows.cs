using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Layouts;

/// <summary>Reads the quotes in a table's current row. What the row leaves unsaid comes from the conventions.</summary>
internal sealed class QuoteRows(TableReader table, QuoteColumns columns, ReadOptions options, Snapshot? snapshot)
{
    private const string SymbolKinds = "an option's symbol, and there is no column for its ";

    private readonly SeriesReader seriesReader =
        new(table.Source, options, snapshot?.Underlying) { Market = columns.Vendor.Market };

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
        if (columns.IsOurs && (bid == -1) != (ask == -1))
            return Fault.Of(bid == -1 ? "bid" : "ask", "-1"u8, "a price of 0 or more");

        quote = new Quote(time, columns.IsOurs ? Series.Name : Series.Listing.Underlying, contract, double.Max(bid, 0), double.Max(ask, 0));
        return null;
    }

    /// <summary>Our own format's options are European unless they say otherwise, which those on a stock mostly are not.</summary>
    public static void NoteEuropean(TextSource source, string underlying, ReadOptions options)
    {
        if (options.Exercise is null && options.Conventions.Find(underlying)?.Exercise != ExerciseStyle.European)
            source.Note("it has no exercise column, so its options are read as European; if they are American, give --exercise american");
    }

    private Fault? Identify(Leg leg)
    {
        Symbol = SymbolIn(leg.Symbol);
        var underlying = table[columns.Underlying];
        if (leg.Ticker >= 0)
        {
            var inTicker = SymbolIn(leg.Ticker);
            Symbol ??= inTicker;
            underlying = inTicker is null && underlying.IsEmpty ? table[leg.Ticker] : underlying;
        }

        string? lack = columns.Expiry < 0 && options.Expiry is null ? "expiry; --expiry gives one"
            : leg.Strike < 0 ? "strike"
            : leg.Type is null && columns.Type < 0 ? "type"

            // Without its symbol, a Cboe row has no root, and so no time of settlement.
            : leg.Type is not null && leg.Symbol >= 0 ? "root"
            : null;
        if (Symbol is null && lack is not null)
            return Fault.Of("symbol", table[leg.Symbol >= 0 ? leg.Symbol : leg.Ticker], SymbolKinds + lack);

        Series = seriesReader.Find(underlying, table[columns.Root], Symbol, out var fault);
        return fault is not null && columns.Underlying < 0 && leg.Ticker < 0 && columns.Root < 0 && Symbol is null
            ? throw table.Source.Refusal("it does not name its underlying; give --underlying NAME, or --column underlying=HEADER")
            : fault;
    }

    private OptionSymbol? SymbolIn(int column) => table[column].Length < 8 ? null
        : OptionSymbol.Read(columns.Vendor.SymbolsLackStrikes && table[column] is [.., (byte)' ', (byte)'C' or (byte)'P']
            ? $"{table.Text(column)}1"
            : table.Text(column));

    private Fault? ReadContract(Leg leg, out OptionContract? contract)
    {
        contract = null;
        var typeCell = table[columns.Type];
        var right = leg.Type is { } fixedType
            ? (columns.SidesHaveSymbols ? Symbol?.Type ?? fixedType : fixedType, null)
            : ContractWords.Type(typeCell) ?? (Symbol is null ? null : (Symbol.Type, null));
        if (right is not var (type, impliedStyle))
            return ContractWords.IsSpot(typeCell) ? null : Fault.Of("type", typeCell, "call, put or spot");

        bool hasStrike = table.TryNumber(leg.Strike, out double strike) && strike > 0;
        if (Symbol is null && !hasStrike)
            return Fault.Of("strike", table[leg.Strike], "a positive number");

        // A column may give strikes in thousandths, as the symbol does.
        double listed = Symbol is null || (hasStrike && columns.Vendor.SymbolsLackStrikes) ? strike : Symbol.Strike;
        if (Symbol is not null && (Symbol.Type != type || (hasStrike && !IsNear(strike, listed) && !IsNear(strike, 1000 * listed))))
            return new Fault("symbol disagrees", "its type or strike is not that of the row");
        if (ReadExpiry(out var expiry, out var listing) is { } badExpiry)
            return badExpiry;

        ReadOnlySpan<byte> style = table[columns.Exercise], unit = table[columns.Premium];
        var usualStyle = impliedStyle ?? options.Exercise ?? listing?.Exercise ?? ExerciseStyle.European;
        if ((style.IsEmpty ? usualStyle : ContractWords.Exercise(style)) is not { } exercise)
            return Fault.Of("exercise", style, "european or american");
        if (listing is null && columns.Exercise < 0 && impliedStyle is null)
            NoteEuropean(table.Source, Series!.Name, options);
        if ((unit.IsEmpty ? options.Premium ?? listing?.Premium ?? PremiumUnit.Cash : ContractWords.Premium(unit)) is not { } premium)
            return Fault.Of("premium", unit, "cash or underlying");

        contract = new OptionContract(expiry, listed, type, exercise, premium);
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

        if ((cell.IsEmpty ? options.Expiry : table.Moment(columns.Expiry)) is not { Date: { } date } moment)
            return Fault.Of("expiry", cell, "a date, or a time like 2019-06-21T13:30:00Z");
        if (moment.IsWholeDay && !(columns.IsOurs && moment.HasZone))
        {
            expiry = seriesReader.SettlementOf(Series, date, table[columns.Morning] is [var flag] ? flag == '1' : null);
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
        bool isNumber = table.TryNumber(column, out price);
        if (isNumber ? price >= 0 && !ContractWords.IsNoPrice(price) : table[column].IsEmpty)
            return null;
        if (!(isNumber ? ContractWords.IsNoPrice(price) : ContractWords.IsAbsent(table[column])))
            return Fault.Of(side, table[column], "a price of 0 or more");
        price = double.Min(price, 0);
        table.Source.Note($"'{table.Text(column)}' is read as no {side}");
        return null;
    }
}
