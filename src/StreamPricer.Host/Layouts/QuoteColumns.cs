using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Layouts;

/// <summary>The columns of one option in a row. A row has one, or a call and a put side by side.</summary>
internal sealed record Leg(int Symbol, int Bid, int Ask, OptionType? Type);

/// <summary>Where a table keeps each part of a quote; -1 for what it lacks.</summary>
internal sealed class QuoteColumns
{
    public QuoteColumns(TextSource source, TableHeading heading, ColumnNames names)
    {
        int One(string ours) => names.All(ours).Length < 2 ? names[ours]
            : throw source.Refusal($"line {heading.Line}: two columns are named {heading.Names[names[ours]]}");

        (Time, Date, Underlying, Root, Ticker) = (One("time"), One("date"), One("underlying"), names["root"], names["ticker"]);
        (Expiry, Strike, Type, LastTrade) = (names["expiry"], names["strike"], One("type"), names["lastTrade"]);
        (Spot, SpotBid, SpotAsk) = (names["spot"], names["spotBid"], names["spotAsk"]);
        IsOurs = names.KeyOf(Underlying) == "underlying" && names.KeyOf(Expiry) == "expiry" && names.KeyOf(Type) == "type";
        TimesAreUtc = IsOurs || names.KeyOf(Time).EndsWith("utc", StringComparison.Ordinal);
        SpotIsUnderlyingPrice = names.KeyOf(Spot) == "underlyingprice";

        // To others, a premium is an option's price.
        Premium = IsOurs || names.KeyOf(names["premium"]) != "premium" ? One("premium") : -1;
        Exercise = One("exercise");
        if (SideBySide(names, heading) is { } pair)
            Legs = pair;
        else
            (Legs, Expiry, Strike) = ([new Leg(names["symbol"], One("bid"), One("ask"), null)], One("expiry"), One("strike"));

        int[] needed = [Time, Underlying, Expiry, Strike, Type, Legs[0].Bid, Legs[0].Ask];
        FewestCells = IsOurs ? needed.Max() + 1 : Array.FindLastIndex(heading.Names, name => name != "") + 1;
    }

    public int Time { get; }

    public int Date { get; }

    public int Underlying { get; }

    public int Root { get; }

    /// <summary>A column that some vendors fill with the underlying, and others with the option's symbol.</summary>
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

    /// <summary>Whether it is our own quote CSV, whose times are in UTC and whose midnights are meant.</summary>
    public bool IsOurs { get; }

    public bool TimesAreUtc { get; }

    /// <summary>Whether the spot's column has the name under which Deribit gives the expiry's future.</summary>
    public bool SpotIsUnderlyingPrice { get; }

    /// <summary>A row with fewer cells has lost one, and the rest may have slipped.</summary>
    public int FewestCells { get; }

    /// <summary>What a header lacks to be that of a table of quotes.</summary>
    public static List<string> Missing(ColumnNames names)
    {
        bool paired = (names.Has("callBid") && names.Has("callAsk") && names.Has("putBid") && names.Has("putAsk"))
            || (names.All("bid").Length == 2 && names.All("ask").Length == 2);
        bool hasSymbols = names.Has("symbol") || (paired && names.Keyed("calls") is [_])
            || (names.Has("ticker") && !names.Has("expiry", "strike"));
        string[] contract = hasSymbols ? [] : paired ? ["expiry", "strike"] : ["expiry", "strike", "type"];
        string[] needed = paired ? contract : [.. contract, "bid", "ask"];
        return [.. names.Unmapped, .. needed.Where(ours => !names.Has(ours))];
    }

    private static Leg[]? SideBySide(ColumnNames names, TableHeading heading)
    {
        if (!names.Has("bid"))
        {
            return
            [
                new(-1, names["callBid"], names["callAsk"], OptionType.Call),
                new(-1, names["putBid"], names["putAsk"], OptionType.Put),
            ];
        }

        if (names.Has("type") || (names.All("bid"), names.All("ask")) is not ([var firstBid, var secondBid], [var firstAsk, var secondAsk]))
            return null;

        // Calls come first, unless the header or the row of groups above it says otherwise.
        var (calls, puts) = (names.Keyed("calls").FirstOrDefault(-1), names.Keyed("puts").FirstOrDefault(-1));
        var groups = (heading.Titles.Count > 0 ? heading.Titles[^1] : []).Select(TypedText.Key);
        bool putsFirst = calls >= 0 ? puts < calls : groups.FirstOrDefault(key => key is "calls" or "puts") == "puts";
        return putsFirst
            ? [new(calls, secondBid, secondAsk, OptionType.Call), new(puts, firstBid, firstAsk, OptionType.Put)]
            : [new(calls, firstBid, firstAsk, OptionType.Call), new(puts, secondBid, secondAsk, OptionType.Put)];
    }
}
