using System.Globalization;
using StreamPricer.Actors.Messages;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Audit;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Shell;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Terms;

namespace StreamPricer.Host.Reports;

/// <summary>A surface for people: a line for each expiry, and then whatever was doubted or left out, with its reason.</summary>
internal static class FitReport
{
    private const int MostStrikesListed = 8;
    private const double ShortestYearsForRate = 7.0 / 365;

    private static readonly string[] Headings =
        ["Expiry (UTC)", "Days", "Forward", "Rate", "Borrow", "ATM vol", "RR25", "BF25", "Quotes", "Inside", "RMSE", "Left out", "Status"];

    public static void Write(SurfaceUpdate update, TextWriter output)
    {
        var (surface, hasSpreads) = (update.Surface, HasSpreads(update.Quotes ?? []));
        string spot = surface.Spot is { } price ? $", spot {Price(price)}" : "";
        string verdict = Status(surface.Status) + Because(surface.Reason);
        Line(output, $"{surface.Underlying} at {IsoInstant.Format(surface.Time)}{spot}, model {surface.Model}: {verdict}");
        if (surface.Slices.Count > 0)
        {
            var fit = surface.Fit;
            string quotes = hasSpreads
                ? $"{fit.Inside} of {fit.Quotes} quotes inside bid/ask ({Share(fit)})"
                : $"{fit.Quotes} quotes without spreads";
            Line(output, $"{quotes}, RMSE {Points(fit.Rmse)} vol points");
            output.WriteLine();
            WriteTable([Headings, .. surface.Slices.Select(slice => Row(surface, slice, hasSpreads))], output);
            output.WriteLine("RR25: the 25-delta call's vol less the put's. BF25: their mean less the ATM vol. In vol points, as is RMSE.");
        }

        WriteList("Dividends", surface.Dividends.Where(dividend => dividend.Time > surface.Time).Select(Dividend), output);
        WriteList("Events", surface.Events.Where(lump => lump.Time > surface.Time).Select(Event), output);
        var degraded = surface.Slices.Where(slice => slice.Reason is not null);
        WriteList("Degraded", degraded.Select(slice => $"{Name(slice.Expiry)}  {slice.Reason}"), output);
        WriteList("Not fitted", surface.Omitted.Select(omitted => $"{Name(omitted.Expiry)}  {omitted.Reason}"), output);
        WriteList("Outliers, left out of the fit", surface.Slices.SelectMany(Outliers), output);
        WriteList("Turned away by the book", TurnedAway(update), output);
    }

    public static bool HasSpreads(IEnumerable<OptionQuote> quotes) => quotes.Any(quote => quote.Bid != quote.Ask);

    public static string Name(DateTimeOffset expiry) => expiry.UtcDateTime.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    /// <summary>Rounded down, so that 100% means every quote.</summary>
    public static string Share(FitQuality fit) => fit.Quotes == 0 ? "-" : Percent(1000L * fit.Inside / fit.Quotes / 1000.0, "0.0");

    private static string[] Row(Surface surface, Slice slice, bool hasSpreads)
    {
        var quoted = surface.At(slice.Expiry).AtDelta(Summary.Delta);
        string Rate(double? rate) => slice.Years < ShortestYearsForRate || rate is null ? "-" : Percent(rate.Value, "0.00");
        return
        [
            Name(slice.Expiry),
            Number(slice.Years * 365, slice.Years * 365 < 1 ? "0.000" : "0.0"),
            Price(slice.Forward),
            Rate(double.Log(1 / slice.Discount) / slice.Years),
            Rate(slice.Borrow),
            Percent(slice.AtmVol, "0.00"),
            Points(quoted.RiskReversal),
            Points(quoted.Butterfly),
            Number(slice.Fit.Quotes, "0"),
            hasSpreads ? Share(slice.Fit) : "-",
            Points(slice.Fit.Rmse),
            Number(slice.Outliers.Count, "0"),
            Status(slice.Status),
        ];
    }

    private static string Dividend(SurfaceDividend dividend) =>
        $"{Name(dividend.Time)}  {Price(dividend.Amount)}{(dividend.Error is { } error ? $" +/- {Number(error, "G2")}" : "")}"
        + Origin(dividend.Implied, dividend.Earliest, dividend.Latest);

    private static string Event(SurfaceEvent lump) =>
        $"{Name(lump.Time)}  {Number(lump.Days, "0.0")} days of variance"
        + (lump.Move is { } move ? $", a move of {Percent(move, "0.0")}" : "")
        + (lump.Error is { } error ? $" +/- {Percent(error, "0.0")}" : "")
        + Origin(lump.Implied, lump.Earliest, lump.Latest);

    private static string Origin(bool isImplied, DateTimeOffset earliest, DateTimeOffset latest) =>
        (isImplied ? ", implied" : ", configured") + (earliest < latest ? $", between {Name(earliest)} and {Name(latest)}" : "");

    private static IEnumerable<string> Outliers(Slice slice) => slice.Outliers.GroupBy(outlier => outlier.Reason).Select(alike =>
        $"{Name(slice.Expiry)}  {alike.Key}: {Strikes([.. alike.Select(outlier => Strike(outlier.Strike, outlier.Type))])}");

    /// <summary>Rejected quotes are counted on standard error.</summary>
    private static IEnumerable<string> TurnedAway(SurfaceUpdate update) =>
        from fate in QuoteFate.TurnedAway(update)
        where fate.Fate != UnusedQuotes.Rejected
        orderby fate.Expiry, fate.Strike
        group fate.Type is { } type ? Strike(fate.Strike!.Value, type) : "spot" by (fate.Expiry, fate.Fate, fate.Reason) into alike
        let expiry = alike.Key.Expiry is { } settles ? $"{Name(settles)}  " : ""
        select $"{expiry}{alike.Key.Fate}, as {alike.Key.Reason}: {Strikes([.. alike])}";

    private static string Strike(double strike, OptionType type) => $"{Number(strike, "G8")}{(type == OptionType.Call ? 'C' : 'P')}";

    private static string Strikes(string[] all) =>
        string.Join(' ', all.Take(MostStrikesListed))
        + (all.Length > MostStrikesListed ? $" and {all.Length - MostStrikesListed} more" : "");

    /// <summary>Words, in the first and last columns, are set left and numbers right.</summary>
    private static void WriteTable(string[][] rows, TextWriter output)
    {
        int[] widths = [.. Headings.Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
        {
            var numbers = row[1..^1].Select((cell, i) => cell.PadLeft(widths[i + 1]));
            output.WriteLine(string.Join("  ", [row[0].PadRight(widths[0]), .. numbers, row[^1]]));
        }
    }

    private static void WriteList(string title, IEnumerable<string> items, TextWriter output)
    {
        foreach (var (index, item) in items.Index())
        {
            if (index == 0)
                output.WriteLine($"\n{title}:");
            Line(output, $"  {item}");
        }
    }

    private static void Line(TextWriter output, string text) => output.WriteLine(TerminalText.Safe(text));

    private static string Status(SurfaceStatus status) => status.ToString().ToLowerInvariant();

    private static string Because(string? reason) => reason is null ? "" : $" ({reason})";

    private static string Price(double price) => Number(price, price >= 10 ? "0.00" : price >= 0.01 ? "0.0000" : "G5");

    private static string Points(double vol) => double.IsNaN(vol) ? "-" : Number(100 * vol, "0.00");

    private static string Percent(double share, string format) => $"{Number(100 * share, format)}%";

    private static string Number(double value, string format) =>
        value.ToString(format, CultureInfo.InvariantCulture) is var text && text == "-0.00" ? "0.00" : text;
}
