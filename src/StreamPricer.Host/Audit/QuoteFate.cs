using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Tables;
using StreamPricer.Host.Valuation;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Audit;

/// <summary>What became of a quote, and why. A spot has no expiry, strike or type.</summary>
internal sealed record QuoteFate(
    DateTimeOffset Time, DateTimeOffset? Expiry, double? Strike, OptionType? Type, double Bid, double Ask, string Fate, string Reason)
{
    public static readonly string[] Header = ["time", "underlying", "expiry", "strike", "type", "bid", "ask", "fate", "reason"];

    /// <summary>The quotes that the book turned away, newest first.</summary>
    public static IEnumerable<QuoteFate> TurnedAway(SurfaceUpdate update) =>
        from unused in update.Unused?.ToArray() ?? []
        orderby unused.Quote.Time descending
        let quote = unused.Quote
        select Of(quote.Time, quote.Contract, quote.Bid, quote.Ask, (unused.Kind, unused.Reason));

    /// <summary>The quotes of the book, if the update has them.</summary>
    public static IEnumerable<QuoteFate> InBook(SurfaceUpdate update)
    {
        var surface = update.Surface;
        foreach (var expiry in (update.Quotes ?? []).GroupBy(quote => quote.Contract.Expiry))
        {
            var slice = surface.Slices.FirstOrDefault(slice => slice.Expiry == expiry.Key);
            var outliers = (slice?.Outliers ?? []).ToLookup(outlier => (outlier.Strike, outlier.Type), outlier => outlier.Reason);
            var pinning = expiry.Where(quote => quote.IsTwoSided).Select(Key).Where(key => !outliers.Contains(key)).ToHashSet();
            string? omitted = surface.Omitted.FirstOrDefault(omitted => omitted.Expiry == expiry.Key).Reason ?? surface.Reason;
            foreach (var quote in expiry)
            {
                var (strike, type) = Key(quote);
                var outOfTheMoney = strike < slice?.Forward ? OptionType.Put : OptionType.Call;
                var fate = slice is null ? ("omitted", $"its expiry was not fitted: {omitted}")
                    : outliers.Contains((strike, type)) ? ("outlier", outliers[(strike, type)].First())
                    : !quote.IsTwoSided ? ("one-sided", "it can only bound the vol")
                    : type != outOfTheMoney && pinning.Contains((strike, outOfTheMoney))
                        ? ("in-the-money", "it counts for the forward, and its strike's other option leads the smile")
                    : ("fitted", "");
                yield return Of(quote.Time, quote.Contract, quote.Bid, quote.Ask, fate);
            }
        }

        static (double, OptionType) Key(OptionQuote quote) => (quote.Contract.Strike, quote.Contract.Type);
    }

    /// <summary>An option's last quote, which no longer stands at the book's time.</summary>
    public static QuoteFate Gone(Quote quote, DateTimeOffset time) => Of(
        quote.Time, quote.Contract, quote.Bid, quote.Ask,
        quote.Contract?.Expiry <= time ? ("expired", "its series has settled")
        : quote is { Bid: 0, Ask: 0 } ? ("withdrawn", "it has no bid and no ask")
        : ("gone", $"it is {(long)(time - quote.Time).TotalSeconds} s old: past maxQuoteAge or a night, or else it was rejected"));

    public void Write(IRowWriter output, string underlying)
    {
        output.Cell(Time);
        output.Cell(underlying);
        output.Cell(Expiry);
        output.Cell(Strike ?? double.NaN);
        output.Cell(Type is { } type ? ValueColumns.Word(type) : "spot");
        output.Cells(Bid == 0 ? double.NaN : Bid, Ask == 0 ? double.NaN : Ask);
        output.Cell(Fate);
        output.Cell(Reason);
        output.EndRow();
    }

    private static QuoteFate Of(DateTimeOffset time, OptionContract? option, double bid, double ask, (string Fate, string Reason) why) =>
        new(time, option?.Expiry, option?.Strike, option?.Type, bid, ask, why.Fate, why.Reason);
}
