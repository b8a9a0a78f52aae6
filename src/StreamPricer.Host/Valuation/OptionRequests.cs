using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Valuation;

/// <summary>Reads the rows of a list of options. A column of its own wins over what the option's symbol says.</summary>
internal sealed class OptionRequests(TableReader table, OptionDefaults defaults, bool readsPositions = false)
{
    private const string Expiries = $"a date, a time like 2019-06-21T13:30:00Z, or a tenor like {Tenor.Examples}";

    private readonly ReadOptions reading = defaults.Reading;
    private readonly TextCache<(string Name, Listing? Root)> names = new();
    private readonly SeriesReader series = new(table.Source, defaults.Reading);

    public OptionColumns Columns { get; } = new(table, defaults.Reading);

    /// <returns>Null, or why the table's current row is not an option.</returns>
    public Fault? Read(out OptionRequest request)
    {
        request = default;
        if (table.RowFault is { } malformed)
            return new Fault("malformed row", malformed);

        var symbol = SymbolIn(Columns.Symbol) ?? SymbolIn(Columns.Ticker);
        return ReadUnderlying(symbol, ref request) ?? ReadTime(ref request) ?? ReadTerms(symbol, ref request);
    }

    private OptionSymbol? SymbolIn(int column) => table[column].IsEmpty ? null : OptionSymbol.Read(table.Text(column));

    private Fault? ReadUnderlying(OptionSymbol? symbol, ref OptionRequest request)
    {
        // With no option's symbol, a ticker names the underlying; in a row of the underlying itself, so may a symbol.
        int column = !table[Columns.Underlying].IsEmpty ? Columns.Underlying
            : SymbolIn(Columns.Ticker) is null && !table[Columns.Ticker].IsEmpty ? Columns.Ticker
            : symbol is null && InstrumentOfRow() != Instrument.Option ? Columns.Symbol
            : -1;
        if (!names.TryGet(table[column], out var named))
            named = names.Add(table[column], Named(table.Text(column)));
        (request.Underlying, request.Root) = (named.Name == "" ? null : named.Name, named.Root);
        bool hasRoot = symbol is not null || !table[Columns.Root].IsEmpty;
        if (hasRoot && series.Find(table[column], table[Columns.Root], symbol, out _) is { } found)
        {
            request.Underlying = column < 0 ? found.Name : request.Underlying;
            request.Root = reading.Conventions.Find(found.Listing.Root) is { } known && known.Zone == found.Listing.Zone ? known : null;
            if (found.IsAdjusted)
                return new Fault("adjusted contract", $"{found.Listing.Root} delivers something other than the underlying");
        }

        return request.Underlying is not null ? null
            : table[Columns.Symbol].IsEmpty ? Fault.Of("underlying", default, "a name")
            : Fault.Of("symbol", table[Columns.Symbol], "an option's symbol, like SPXW190621C02800000");
    }

    /// <summary>A name such as SPXW gives a root as well.</summary>
    private (string, Listing?) Named(string cell)
    {
        string name = cell == "" ? reading.Underlying ?? "" : cell;
        return (name, reading.Conventions.Find(SurfaceNames.Ticker(name)) is { } root && root.Root != root.Underlying ? root : null);
    }

    private Fault? ReadTime(ref OptionRequest request)
    {
        request.Time = table[Columns.Time].IsEmpty ? defaults.Time : MaturityIn(Columns.Time, request)?.Instant;
        return request.Time is null && !table[Columns.Time].IsEmpty
            ? Fault.Of("time", table[Columns.Time], "a date and time, like 2019-05-13T20:15:00Z")
            : null;
    }

    private Fault? ReadTerms(OptionSymbol? symbol, ref OptionRequest request)
    {
        request.Instrument = InstrumentOfRow();
        if (request.Instrument == Instrument.Spot)
            return null;

        request.Expiry =
            symbol is not null && table[Columns.Expiry].IsEmpty ? new(Date: symbol.Expiry) : MaturityIn(Columns.Expiry, request);
        var fault = request.Instrument == Instrument.Option ? ReadOption(symbol, ref request) : null;
        if (fault is not null || request.Expiry is null)
            return fault ?? Fault.Of("expiry", table[Columns.Expiry], Expiries);

        if (readsPositions || table[Columns.From].IsEmpty)
            return null;
        request.From = MaturityIn(Columns.From, request);
        return request.From is null ? Fault.Of("from", table[Columns.From], Expiries) : null;
    }

    private Fault? ReadOption(OptionSymbol? symbol, ref OptionRequest request)
    {
        ReadOnlySpan<byte> type = table[Columns.Type], exercise = table[Columns.Exercise], premium = table[Columns.Premium];
        if ((symbol is not null && type.IsEmpty ? (symbol.Type, null) : ContractWords.Type(type)) is not var (right, impliedStyle))
            return Fault.Of("type", type, readsPositions ? "call, put, spot or future" : "call or put");
        if ((symbol is not null && table[Columns.Strike].IsEmpty ? new(symbol.Strike) : StrikeOfRow()) is not { } strike)
            return Fault.Of("strike", table[Columns.Strike], StrikeChoice.Expected);
        if (strike.Side is { } side && side != right)
            return Fault.Of("strike", table[Columns.Strike], $"a {ValueColumns.Word(right)}'s delta");

        (request.Type, request.Strike) = (right, strike);
        request.Exercise = exercise.IsEmpty ? impliedStyle ?? reading.Exercise : ContractWords.Exercise(exercise);
        if (request.Exercise is null && !exercise.IsEmpty)
            return Fault.Of("exercise", exercise, "european or american");

        // To others, a premium is an option's price.
        bool isUnit = !premium.IsEmpty && !table.TryNumber(Columns.Premium, out _);
        request.Premium = isUnit ? ContractWords.Premium(premium) : reading.Premium;
        return isUnit && request.Premium is null ? Fault.Of("premium", premium, "cash or underlying") : null;
    }

    private Instrument InstrumentOfRow() => !readsPositions ? Instrument.Option : TypedText.Key(table.Text(Columns.Type)) switch
    {
        "spot" or "stock" or "stk" or "share" or "shares" or "underlying" => Instrument.Spot,
        "future" or "futures" or "fut" => Instrument.Future,
        _ => Instrument.Option,
    };

    private StrikeChoice? StrikeOfRow()
    {
        if (!table[Columns.Strike].Contains((byte)'%') && table.TryNumber(Columns.Strike, out double level))
            return level > 0 ? new(level) : null;
        return StrikeChoice.Read(table.Text(Columns.Strike)) is { Unit: not StrikeUnit.Cash } relative ? relative : null;
    }

    private Maturity? MaturityIn(int column, in OptionRequest request)
    {
        if (table[column].IsEmpty)
            return null;
        if (IsoInstant.TryParse(table[column], out var instant))
            return new(instant);
        if (char.IsAsciiLetter((char)table[column][^1]) && Tenor.Read(table.Text(column)) is { } tenor)
            return new(Tenor: tenor);
        if (table.Moment(column) is not { Date: not null } moment)
            return null;
        if (moment.Time is null || (column == Columns.Expiry && moment.IsWholeDay && !moment.HasZone))
            return new(Date: moment.Date);

        string zone = reading.Zone
            ?? (Columns.IsOurs ? TimeZones.Utc : (request.Root ?? Settlement.ListingOf(request.Underlying!, reading.Conventions)).Zone);
        if (!moment.HasZone && reading.Zone is null)
            table.Source.Note($"times without a zone are read as {zone}");
        return new(moment.In(zone));
    }
}
