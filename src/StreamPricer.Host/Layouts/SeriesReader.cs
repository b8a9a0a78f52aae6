using System.Text;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Dates;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Layouts;

/// <summary>The options that share a root and an underlying in one file.</summary>
/// <param name="Name">The underlying as the file names it, which our own CSV keeps.</param>
/// <param name="Listing">The conventions for the other rows.</param>
/// <param name="AfternoonSeries">Where the file gives no root: the conventions of all but the monthly expiries.</param>
/// <param name="IsAdjusted">Whether the options deliver something other than the underlying, after a split or a merger.</param>
internal sealed record Series(string Name, Listing Listing, Listing? AfternoonSeries, bool IsAdjusted)
{
    public Dictionary<DateOnly, DateTimeOffset> Settlements { get; } = [];
}

/// <summary>Works out which underlying a row belongs to, and when its expiry date settles.</summary>
internal sealed class SeriesReader(TextSource source, ReadOptions options, string? titleUnderlying = null)
{
    private readonly TextCache<Series> byName = new();
    private readonly Dictionary<(string Name, string Root, SymbolScheme? Scheme), Series> byRoot = [];

    public UnderlyingNames Names { get; } = new(source, options.Conventions);

    /// <summary>The conventions of a root that is not in the table, where they are not those of the US.</summary>
    public Func<string, Listing>? Market { get; init; }

    /// <summary>The series of a row, or null with the fault. Any of the three parts may be missing.</summary>
    public Series? Find(ReadOnlySpan<byte> underlying, ReadOnlySpan<byte> root, OptionSymbol? symbol, out Fault? fault)
    {
        fault = null;
        bool nameAlone = root.IsEmpty && symbol is null;
        if (nameAlone && byName.TryGet(underlying, out var series))
            return series;

        string name = underlying.IsEmpty ? options.Underlying ?? titleUnderlying ?? "" : source.Decode(underlying);
        var key = (Name: name, Root: root.IsEmpty ? symbol?.Root ?? "" : source.Decode(root), symbol?.Scheme);
        if (!byRoot.TryGetValue(key, out series))
        {
            fault = QuoteParser.CheckName(Encoding.UTF8.GetBytes(key.Root == "" ? name : key.Root))
                ?? (name == "" ? null : QuoteParser.CheckName(Encoding.UTF8.GetBytes(name)));
            if (fault is not null)
                return null;
            byRoot[key] = series = Create(Names.OneSpelling(name), TypedText.Plain(key.Root).ToUpperInvariant(), key.Scheme);
        }

        return nameAlone ? byName.Add(underlying, series) : series;
    }

    /// <param name="series">The series.</param>
    /// <param name="expiry">The date of expiry.</param>
    /// <param name="inMorning">Whether the row says that it settles in the morning, which stands in for a root.</param>
    public DateTimeOffset SettlementOf(Series series, DateOnly expiry, bool? inMorning = null)
    {
        if (inMorning is { } morning && series.Listing.Zone == TimeZones.NewYork)
            return (series.Listing with { Settles = morning ? Listing.Morning : Listing.Afternoon }).SettlementOn(expiry);
        if (series.Settlements.TryGetValue(expiry, out var known))
            return known;

        var listing = series.Listing;
        if (series.AfternoonSeries is { } afternoon)
        {
            source.Note($"it gives no roots, so monthly expiries are read as {listing.Root} and the others as {afternoon.Root}");
            listing = listing.IsMonthly(expiry) ? listing : afternoon;
        }

        string caveat = options.Conventions.Find(listing.Root) is null ? ", which is not in the table of conventions," : "";
        source.Note($"the root {listing.Root}{caveat} is taken for {listing}");
        return series.Settlements[expiry] = listing.SettlementOn(expiry);
    }

    private Listing Unlisted(string ticker, bool isIndex) =>
        Market is not null ? Market(ticker)
        : isIndex ? Listing.UsIndex(ticker, ticker, Listing.Afternoon)
        : Listing.UsStock(ticker, ticker);

    private Series Create(string name, string root, SymbolScheme? scheme)
    {
        // Indices go by ^SPX, $SPX.X, _SPX or I:SPX.
        string bare = name.StartsWith("I:", StringComparison.Ordinal) ? name[2..] : name.TrimStart("^$_.".ToCharArray());
        string ticker = bare == "" ? name : bare;
        ticker = name.StartsWith('$') && ticker.EndsWith(".X", StringComparison.Ordinal) ? ticker[..^2] : ticker;
        bool isIndex = ticker != name || scheme == SymbolScheme.Index;
        bool isCoin = scheme is SymbolScheme.Deribit or SymbolScheme.CoinInCash;
        string own = root == "" ? ticker : root;
        ticker = ticker.Equals(root, StringComparison.OrdinalIgnoreCase) ? root : ticker;

        // Under a US symbol, BTC and ETH are funds and not coins.
        Listing? Known(string known) =>
            options.Conventions.Find(known) is { } found && (scheme is null || isCoin || found.Zone != TimeZones.Utc) ? found : null;

        var listing = Known(own);
        bool adjusted = listing is null && root != "" && !isCoin && Market is null
            && (char.IsAsciiDigit(root[^1]) || char.IsAsciiDigit(root[0]));
        listing ??= isCoin ? Listing.Deribit(own)
            : adjusted ? Listing.UsStock(own, own)
            : ticker == "" ? Unlisted(own, isIndex)
            : (Known(ticker) ?? Unlisted(ticker, isIndex)) with { Root = own };
        listing = scheme == SymbolScheme.CoinInCash ? listing with { Premium = PremiumUnit.Cash } : listing;
        listing = listing with { Exercise = options.Exercise ?? listing.Exercise, Premium = options.Premium ?? listing.Premium };
        var afternoon = root == "" ? options.Conventions.AfternoonSeriesOf(listing) : null;
        return new Series(root == "" ? name : listing.Underlying, listing, afternoon, adjusted);
    }
}
