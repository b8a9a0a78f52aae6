using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.VolTables;

/// <summary>A row of a table of vols.</summary>
internal sealed record VolRow(string Underlying, DateTimeOffset Time, VolQuote Quote, double? Spot)
{
    public bool HasBid { get; init; } = true;

    /// <summary>The European option at its Black prices.</summary>
    public Quote ToQuote(OptionType type)
    {
        var (expiry, forward, strike, vol, spread, discount) = Quote;
        double years = DayCount.Years(Time, expiry);
        double bid = HasBid ? Price(vol - (spread / 2)) : 0;
        return new Quote(Time, Underlying, new OptionContract(expiry, strike, type), bid, Price(vol + (spread / 2)));

        double Price(double at) => Black.Price(type, forward, strike, years, at, discount);
    }
}

/// <summary>A table of Black vols in place of prices. As quotes, each is a European call and put at their Black prices.</summary>
internal sealed class VolTable(TextSource source, TableHeading heading, ColumnNames names, QuoteColumns columns, ReadOptions options)
    : IQuoteLayout
{
    /// <summary>Takes the rows, which are then not turned into prices.</summary>
    public Action<VolRow>? OnVol { get; init; }

    /// <summary>Whether a header is meant as that of a table of vols, complete or not.</summary>
    public static bool Heads(ColumnNames names) =>
        !names.Has("bid", "ask", "callBid", "putBid") && names.Has("vol", "bidVol", "variance", "totalVariance");

    public static List<string> Missing(ColumnNames names, ReadOptions options)
    {
        string[][] needs =
        [
            options.Expiry is null ? ["years", "days", "expiry", "tenor"] : [],
            ["strike", "strikeOverForward", "strikeOverSpot", "logMoneyness"],
            !names.Has("strike", "strikeOverForward", "logMoneyness") ? ["spot"] : options.Forward is null ? ["forward", "spot"] : [],
            names.Has("bidVol") ? ["askVol"] : ["vol", "variance", "totalVariance"],
        ];
        return [.. names.Unmapped, .. needs.Where(anyOf => anyOf is not [] && !names.Has(anyOf))
            .Select(anyOf => string.Join(" or ", anyOf))];
    }

    public IEnumerable<Quote> Read(QuoteTally tally) => Read(tally, OnVol);

    public IEnumerable<DateTimeOffset> Times() => Read(QuoteTally.Unreported(), null).Select(quote => quote.Time);

    private IEnumerable<Quote> Read(QuoteTally tally, Action<VolRow>? onVol)
    {
        using var table = new TableReader(source, heading, options.Table);
        var rows = new VolRows(table, names, columns, options);
        var spots = new HashSet<(string, DateTimeOffset)>();
        tally.Rows.PlaceUnit = heading.PlaceUnit;
        while (table.Read())
        {
            if (rows.Read(out var row) is { } fault)
            {
                tally.Rows.Reject(fault, table.Line);
                continue;
            }

            var option = new OptionContract(row.Quote.Expiry, row.Quote.Strike, OptionType.Call);
            if (!tally.Admit(new Quote(row.Time, row.Underlying, option, 0, 0), table.Line))
                continue;
            if (onVol is not null)
            {
                onVol(row);
                continue;
            }

            if (row.Spot is { } spot && spots.Add((row.Underlying, row.Time)))
                yield return new Quote(row.Time, row.Underlying, null, spot, spot);
            yield return row.ToQuote(OptionType.Call);
            yield return row.ToQuote(OptionType.Put);
        }
    }
}
