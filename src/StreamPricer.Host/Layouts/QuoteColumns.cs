using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Layouts;

/// <summary>The columns of one option in a row. A row has one, or a call and a put side by side.</summary>
/// <param name="Symbol">The option's symbol.</param>
/// <param name="Ticker">A column that some vendors fill with the underlying, and others with the option's symbol.</param>
/// <param name="Strike">The strike.</param>
/// <param name="Bid">The bid.</param>
/// <param name="Ask">The ask.</param>
/// <param name="Type">The type that its place in the row gives it.</param>
internal sealed record Leg(int Symbol, int Ticker, int Strike, int Bid, int Ask, OptionType? Type);

/// <summary>Where a table keeps each part of a quote; -1 for what it lacks.</summary>
internal sealed class QuoteColumns
{
    public QuoteColumns(TextSource source, TableHeading heading, ColumnNames names)
    {
        int One(string ours) => names.All(ours).Length < 2 ? names[ours]
            : throw source.Refusal($"line {heading.Line}: two columns are named {heading.Names[names[ours]]}");
        Leg OnlyLeg() => new(names["symbol"], Ticker, One("strike"), One("bid"), One("ask"), null);

        (Time, Date, Underlying, Root, Ticker) = (One("time"), One("date"), One("underlying"), names["root"], names["ticker"]);
        (Expiry, Strike, Type, LastTrade) = (names["expiry"], names["strike"], names["type"], names["lastTrade"]);
        (MsOfDay, Morning, Vendor) = (names["msOfDay"], names["morning"], names.Vendor);
        (Spot, SpotBid, SpotAsk) = (names["spot"], names["spotBid"], names["spotAsk"]);
        IsOurs = names.KeyOf(Underlying) == "underlying" && names.KeyOf(Expiry) == "expiry" && names.KeyOf(Type) == "type";
        TimesAreUtc = IsOurs || names.KeyOf(Time).EndsWith("utc", StringComparison.Ordinal);
        SpotIsUnderlyingPrice = names.KeyOf(Spot) == "underlyingprice";

        // To others, a premium is an option's price.
        Premium = IsOurs || names.KeyOf(names["premium"]) != "premium" ? One("premium") : -1;
        Exercise = One("exercise");
        if (SideBySide(names, heading) is { } pair)
            (Legs, Type) = (pair, -1);
        else
            (Legs, Expiry, Type) = ([OnlyLeg()], One("expiry"), One("type"));

        int[] needed = [Time, Underlying, Expiry, Strike, Type, Legs[0].Bid, Legs[0].Ask];
        FewestCells = IsOurs ? needed.Max() + 1 : Array.FindLastIndex(heading.Names, name => name != "") + 1;
    }

    public int Time { get; }

    public int Date { get; }

    /// <summary>Milliseconds since the midnight of <see cref="Date"/>.</summary>
    public int MsOfDay { get; }

    /// <summary>Whether a series settles in the morning: 1 or 0.</summary>
    public int Morning { get; }

    public Vendor Vendor { get; }

    public int Underlying { get; }

    public int Root { get; }

    public int Ticker { get; }

    public int Expiry { get; }

    public int Strike { get; }

    public int Type { get; }

    public int Exercise { get; }

    public int Premium { get; }

    public int Spot { get; }

    public int SpotBid { get; }

    public int SpotAsk { get; }

    public int LastTrade { get; }

    public Leg[] Legs { get; }

    /// <summary>Whether a call and a put side by side each have a symbol, which then says which is which.</summary>
    public bool SidesHaveSymbols => Legs is [var call, var put] && (call.Symbol != put.Symbol || call.Ticker != put.Ticker);

    /// <summary>Whether it is our own quote CSV, whose times are in UTC and whose midnights are meant.</summary>
    public bool IsOurs { get; }

    public bool TimesAreUtc { get; }

    /// <summary>Whether the spot's column has the name under which Deribit gives the expiry's future.</summary>
    public bool SpotIsUnderlyingPrice { get; }

    /// <summary>A row with fewer cells has lost one, and the rest may have slipped.</summary>
    public int FewestCells { get; }

    /// <summary>What a header lacks to be that of a table of quotes.</summary>
    public static List<string> Missing(ColumnNames names, bool hasExpiry = false)
    {
        bool paired = (names.Has("callBid") && names.Has("callAsk") && names.Has("putBid") && names.Has("putAsk"))
            || (names.All("bid").Length == 2 && names.All("ask").Length == 2);

        // Without an expiry or a type, a ticker may be the option's symbol: only the rows can tell. Beside a forward, sides may be vols.
        bool lacksTerms = !names.Has("expiry") || (!paired && !names.Has("type", "forward"));
        bool hasSymbols = names.Has("symbol") || (names.Has("ticker") && lacksTerms) || (paired && names.Keyed("calls") is [_]);
        string[] contract = hasSymbols ? [] : [.. hasExpiry ? [] : (string[])["expiry"], "strike", .. paired ? [] : (string[])["type"]];
        string[] needed = paired ? contract : [.. contract, "bid", "ask"];
        return [.. names.Unmapped, .. needed.Where(ours => !names.Has(ours))];
    }

    private static Leg[]? SideBySide(ColumnNames names, TableHeading heading)
    {
        // Where a name stands twice, each side has its own.
        int Side(string ours, bool second) => names.All(ours) is [var one, var other] ? (second ? other : one) : names[ours];
        Leg LegOf(OptionType type, int symbol, bool second) => new(
            symbol < 0 && names.All("symbol").Length == 2 ? Side("symbol", second) : symbol,
            Side("ticker", second), Side("strike", second), Side("bid", second), Side("ask", second), type);

        if (!names.Has("bid"))
        {
            return
            [
                LegOf(OptionType.Call, -1, false) with { Bid = names["callBid"], Ask = names["callAsk"] },
                LegOf(OptionType.Put, -1, true) with { Bid = names["putBid"], Ask = names["putAsk"] },
            ];
        }

        if (names.All("type").Length == 1 || names.All("bid").Length != 2 || names.All("ask").Length != 2)
            return null;

        // Calls come first, unless the header or the row of groups above it says otherwise.
        var (calls, puts) = (names.Keyed("calls").FirstOrDefault(-1), names.Keyed("puts").FirstOrDefault(-1));
        var groups = (heading.Titles.Count > 0 ? heading.Titles[^1] : []).Select(TypedText.Key);
        bool putsFirst = calls >= 0 ? puts < calls : groups.FirstOrDefault(key => key is "calls" or "puts") == "puts";
        return [LegOf(OptionType.Call, calls, putsFirst), LegOf(OptionType.Put, puts, !putsFirst)];
    }
}
