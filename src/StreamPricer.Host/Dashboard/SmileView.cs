using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Dashboard;

internal sealed record CurvePoint(double Strike, double Vol, double? OpeningVol, double Error, double LocalVol, double Density);

/// <summary>A quote in vols, with the fitted vol, and why the fit left it out if it did.</summary>
internal sealed record QuoteBar(double Strike, OptionType Type, double? Bid, double? Ask, double Vol, string? Rejected);

/// <summary>A call or a put, in the style and the unit in which it is quoted.</summary>
internal sealed record OptionCells(
    double Price, double Delta, double SmileDelta, double HedgeDelta, double Gamma, double Vega, double Theta);

internal sealed record StrikeRow(
    double Strike, double? Bid, double? Ask, double Vol, double? OpeningVol, OptionCells? Call, OptionCells? Put);

internal sealed record StrikeSpan(double Low, double High);

/// <summary>One expiry's curves, quotes and table. A span runs from the put to the call of its delta, in per cent.</summary>
internal sealed record SmileView(
    DateTimeOffset Expiry, double Forward, double Discount, SkewStickiness? Stickiness, IReadOnlyDictionary<int, StrikeSpan> Spans,
    IReadOnlyList<CurvePoint> Curve, IReadOnlyList<QuoteBar> Quotes, IReadOnlyList<StrikeRow> Strikes)
{
    private const int CurvePoints = 201;
    private static readonly int[] SpanDeltas = [10, 2];

    public static SmileView Of(Slice slice, Section section, Section? opening, IEnumerable<OptionQuote> book)
    {
        var bars = new List<QuoteBar>();
        var rows = new List<StrikeRow>();
        foreach (var pair in book.Where(quote => quote.Contract.Expiry == slice.Expiry).GroupBy(quote => quote.Contract.Strike))
        {
            // The out-of-the-money option stands for its strike. The other is drawn only if it was left out.
            var outOfTheMoney = pair.Key < section.Forward ? OptionType.Put : OptionType.Call;
            var shown = pair.MinBy(quote => quote.Contract.Type != outOfTheMoney);
            var bar = Bar(shown, slice, section);
            bars.Add(bar);
            var leftOut = pair.Where(quote => quote != shown && WhyLeftOut(quote, slice) is not null);
            bars.AddRange(leftOut.Select(quote => Bar(quote, slice, section)));
            rows.Add(Row(bar, shown.Contract, section, opening));
        }

        // The curve spans the quotes, and at least a deviation either side of the forward.
        double deviation = slice.AtmVol * double.Sqrt(slice.Years);
        double[] ends =
            [slice.Forward / double.Exp(deviation), slice.Forward * double.Exp(deviation), slice.LowestStrike, slice.HighestStrike];
        double[] span = [.. ends.Concat(rows.Select(row => row.Strike)).Where(strike => strike > 0 && double.IsFinite(strike))];
        var (lowest, highest) = (span.Min(), span.Max());
        StrikeSpan SpanOf(DeltaVols pair) => new(double.MaxNumber(lowest, pair.PutStrike), double.MinNumber(highest, pair.CallStrike));
        var spans = SpanDeltas.ToDictionary(percent => percent, percent => SpanOf(section.AtDelta(percent / 100.0)));
        var curve = CurveOf(section, opening, lowest, highest, deviation);
        var stickiness = section.Surface.Response.StickinessOf(slice);
        return new SmileView(slice.Expiry, section.Forward, section.Discount, stickiness, spans, curve, bars, rows);
    }

    /// <summary>Points that crowd around the money, where the curves bend most.</summary>
    private static CurvePoint[] CurveOf(Section section, Section? opening, double lowest, double highest, double deviation)
    {
        double Position(double strike) => double.Asinh(double.Log(strike / section.Forward) / deviation);
        return
        [
            .. from i in Enumerable.Range(0, CurvePoints)
               let position = double.Lerp(Position(lowest), Position(highest), i / (CurvePoints - 1.0))
               let strike = double.Clamp(section.Forward * double.Exp(deviation * double.Sinh(position)), lowest, highest)
               select new CurvePoint(
                   strike, section.Vol(strike), opening?.Vol(strike), section.VolError(strike), section.LocalVol(strike),
                   section.Density(strike)),
        ];
    }

    private static QuoteBar Bar(OptionQuote quote, Slice slice, Section section)
    {
        var option = quote.Contract;
        double? Vol(double price) => price > 0 ? section.QuoteVol(option, price) : null;
        return new QuoteBar(
            option.Strike, option.Type, Vol(quote.Bid), Vol(quote.Ask), section.Vol(option.Strike), WhyLeftOut(quote, slice));
    }

    private static string? WhyLeftOut(OptionQuote quote, Slice slice) => slice.Outliers
        .Where(outlier => outlier.Strike == quote.Contract.Strike && outlier.Type == quote.Contract.Type)
        .Select(outlier => outlier.Reason)
        .FirstOrDefault();

    private static StrikeRow Row(QuoteBar bar, OptionContract option, Section section, Section? opening)
    {
        var pair = section.Greeks(option.Strike, option.Exercise, option.Premium);
        double unit = option.Premium == PremiumUnit.Cash ? 1 : section.Forward;
        return new StrikeRow(bar.Strike, bar.Bid, bar.Ask, bar.Vol, opening?.Vol(bar.Strike), Cells(pair?.Call), Cells(pair?.Put));

        OptionCells? Cells(OptionGreeks? side) => (side, pair) is ({ } one, { SmileSlope: var smile, HedgeSlope: var hedge })
            ? new(one.Price / unit, one.Delta, one.DeltaWith(smile), one.DeltaWith(hedge), one.Gamma, one.Vega, one.Theta)
            : null;
    }
}
