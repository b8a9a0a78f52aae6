using System.Globalization;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Shell;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Reports;

/// <summary>A surface for people: a line for each expiry, and then whatever was doubted or left out, with its reason.</summary>
internal static class FitReport
{
    private const int MostStrikesListed = 8;
    private const double ShortestYearsForRate = 7.0 / 365;

    private static readonly string[] Headings =
        ["Expiry (UTC)", "Days", "Forward", "Rate", "ATM vol", "Skew", "Quotes", "Inside", "RMSE", "Left out", "Status"];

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
            output.WriteLine("Skew: the vol one deviation below the forward less the vol one above. Skew and RMSE are in vol points.");
        }

        var degraded = surface.Slices.Where(slice => slice.Reason is not null);
        WriteList("Degraded", degraded.Select(slice => $"{Name(slice.Expiry)}  {slice.Reason}"), output);
        WriteList("Not fitted", surface.Omitted.Select(omitted => $"{Name(omitted.Expiry)}  {omitted.Reason}"), output);
        WriteList("Outliers, left out of the fit", surface.Slices.SelectMany(Outliers), output);
    }

    public static bool HasSpreads(IEnumerable<OptionQuote> quotes) => quotes.Any(quote => quote.Bid != quote.Ask);

    public static string Name(DateTimeOffset expiry) => expiry.UtcDateTime.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    /// <summary>Rounded down, so that 100% means every quote.</summary>
    public static string Share(FitQuality fit) => fit.Quotes == 0 ? "-" : Percent(1000L * fit.Inside / fit.Quotes / 1000.0, "0.0");

    private static string[] Row(Surface surface, Slice slice, bool hasSpreads)
    {
        var section = surface.At(slice.Expiry);
        double step = double.Exp(slice.AtmVol * double.Sqrt(slice.Years));
        return
        [
            Name(slice.Expiry),
            Number(slice.Years * 365, slice.Years * 365 < 1 ? "0.000" : "0.0"),
            Price(slice.Forward),
            slice.Years < ShortestYearsForRate ? "-" : Percent(double.Log(1 / slice.Discount) / slice.Years, "0.00"),
            Percent(slice.AtmVol, "0.00"),
            Points(section.Vol(slice.Forward / step) - section.Vol(slice.Forward * step)),
            Number(slice.Fit.Quotes, "0"),
            hasSpreads ? Share(slice.Fit) : "-",
            Points(slice.Fit.Rmse),
            Number(slice.Outliers.Count, "0"),
            Status(slice.Status),
        ];
    }

    private static IEnumerable<string> Outliers(Slice slice) => slice.Outliers.GroupBy(outlier => outlier.Reason).Select(alike =>
    {
        var listed = alike.Take(MostStrikesListed).Select(o => $"{Number(o.Strike, "G8")}{(o.Type == OptionType.Call ? 'C' : 'P')}");
        string more = alike.Count() > MostStrikesListed ? $" and {alike.Count() - MostStrikesListed} more" : "";
        return $"{Name(slice.Expiry)}  {alike.Key}: {string.Join(' ', listed)}{more}";
    });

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

    private static string Points(double vol) => Number(100 * vol, "0.00");

    private static string Percent(double share, string format) => $"{Number(100 * share, format)}%";

    private static string Number(double value, string format) =>
        value.ToString(format, CultureInfo.InvariantCulture) is var text && text == "-0.00" ? "0.00" : text;
}
