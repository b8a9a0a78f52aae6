using System.Text.RegularExpressions;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Dates;

namespace StreamPricer.Host.Layouts;

/// <summary>How a vendor's files depart from the usual names and units. Columns are keys: lower case, letters and digits only.</summary>
/// <param name="Name">What notes call it.</param>
/// <param name="Marks">Columns that together show a file to be this vendor's. Those joined by a bar stand for each other.</param>
/// <param name="Columns">Its columns for ours, best first, as <c>ours=theirs|theirs</c>. <c>ours=</c> means that it has none.</param>
internal sealed record Vendor(string Name, string Marks, string Columns = "")
{
    private const string NseFile = @"option-chain-[a-z]+-(?<underlying>[^/\\]+?)-(?<expiry>\d\d-[a-z]{3}-\d{4})";

    private static readonly Vendor[] All =
    [
        new("OptionMetrics", "exdate cpflag strikeprice", "symbol=symbol ticker=ticker")
        {
            StrikeScale = 1000,
            SymbolsLackStrikes = true,
        },
        new("ThetaData", "msofday|quotemsofday", "msOfDay=intervalmsofday|msofday|quotemsofday") { StrikeScale = 1000 },
        new("Databento", "bidpx00 askpx00", "time=tsrecv|tsevent bid=bidpx00 ask=askpx00") { PriceScale = 1e9 },
        new("Bloomberg", "ticker ivm|volm") { Remarks = @"\(\d+d\)|CSize", SymbolsLackStrikes = true },
        Barchart("openint strike midpoint|chg|moneyness|voloi") with { Ignores = "time" },
        Barchart("openint strike iv type"),
        new("NSE", "chnginoi") { FileName = NseFile, Market = Listing.Indian },

        // A row has a call, a put or both, and either names the underlying.
        new(
            "NSE",
            "ceidentifier|peidentifier",
            "underlying=ceunderlying root=peunderlying expiry=expirydate|expirydates "
            + "callBid=cebidprice|cebuyprice1 callAsk=ceaskprice|cesellprice1 putBid=pebidprice|pebuyprice1 putAsk=peaskprice|pesellprice1")
        {
            Market = Listing.Indian,
        },
        new(
            "Polygon",
            "detailsticker|detailsstrikeprice",
            "symbol=detailsticker expiry=detailsexpirationdate strike=detailsstrikeprice type=detailscontracttype "
            + "exercise=detailsexercisestyle bid=lastquotebid ask=lastquoteask time=lastquotelastupdated "
            + "underlying=underlyingassetticker spot=underlyingassetprice|underlyingassetvalue")
        {
            StampsLastChanges = true,
        },
        new("Schwab", "quotetimeinlong", "time=quotetimeinlong date= symbol=symbol ticker= root=optionroot")
        {
            StampsLastChanges = true,
        },
        new("Alpaca", "latestquotebp", "time=latestquotet bid=latestquotebp ask=latestquoteap") { StampsLastChanges = true },
        new("Bybit", "bid1price ask1price", "bid=bid1price ask=ask1price"),
        new("OKX", "instid bidpx askpx", "symbol=instid"),
    ];

    private readonly string[][] marks = [.. Marks.Split(' ').Select(mark => mark.Split('|'))];
    private readonly string[][] columns =
        [.. Columns.Split(' ').Select(pair => pair.Split(['=', '|'], StringSplitOptions.RemoveEmptyEntries))];

    /// <summary>A file that shows no vendor's marks.</summary>
    public static Vendor Unknown { get; } = new("", "");

    /// <summary>A column that is not what its name usually means, as Barchart's time is the last trade's.</summary>
    public string? Ignores { get; init; }

    /// <summary>What its strikes are usually multiplied by. The market has the last word, as people rescale files.</summary>
    public double StrikeScale { get; init; } = 1;

    /// <summary>Likewise for prices.</summary>
    public double PriceScale { get; init; } = 1;

    /// <summary>Whether the strike in a symbol may be cut short or in other units, so that only the column counts.</summary>
    public bool SymbolsLackStrikes { get; init; }

    /// <summary>Whether a row's time is that of its quote's last change, although the quote still stood when the chain was taken.</summary>
    public bool StampsLastChanges { get; init; }

    /// <summary>A pattern for a file's name, with the groups <c>underlying</c> and <c>expiry</c>.</summary>
    public string? FileName { get; init; }

    /// <summary>A pattern for the first cell of rows that hold no option. Its group <c>stamp</c> is the time of the download.</summary>
    public string? Remarks { get; init; }

    public string StampZone { get; init; } = TimeZones.Utc;

    /// <summary>The conventions of a root that is not in the table, where they are not those of a US stock.</summary>
    public Func<string, Listing>? Market { get; init; }

    public static Vendor Of(string[] keys) =>
        Array.Find(All, vendor => Array.TrueForAll(vendor.marks, anyOf => keys.ContainsAny(anyOf))) ?? Unknown;

    /// <summary>Its keys for one of our names: null if it has the usual ones, and empty if it has no such column.</summary>
    public string[]? KeysFor(string ours) => Array.Find(columns, names => names is [var name, ..] && name == ours)?[1..];

    /// <summary>A part of a file's name, or null.</summary>
    public string? InFileName(string path, string group) =>
        FileName is not null && Regex.Match(path, FileName, RegexOptions.IgnoreCase) is { Success: true } match
            ? match.Groups[group].Value.ToUpperInvariant()
            : null;

    private static Vendor Barchart(string marks) => new("Barchart", marks)
    {
        FileName = @"(?<underlying>\$?[a-z.]+)-(options|volatility-greeks)-exp-(?<expiry>\d{4}-\d\d-\d\d)",
        Remarks = "^Downloaded from Barchart.com( as of (?<stamp>.*m) C[DS]T)?",
        StampZone = "America/Chicago",
    };
}
