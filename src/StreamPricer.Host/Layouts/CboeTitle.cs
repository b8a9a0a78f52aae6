using System.Text.RegularExpressions;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Layouts;

/// <summary>The two rows above a Cboe quote table: the underlying with its last price, and then the time of the download.</summary>
internal static partial class CboeTitle
{
    public static bool Heads(ColumnNames names) => names.Keyed("calls") is [_] && names.Keyed("puts") is [_];

    public static Snapshot Read(IReadOnlyList<string[]> titles)
    {
        var snapshot = new Snapshot(null, null, null);
        foreach (string[] cells in titles)
        {
            // Some languages put a comma in the date, and it is not always quoted.
            string stamp = string.Join(' ', cells.TakeWhile(cell => !cell.StartsWith("Bid", StringComparison.OrdinalIgnoreCase)));
            if (DateText.Find(stamp) is { Date: not null, Time: not null } moment)
            {
                snapshot = snapshot with { Downloaded = moment.In(TimeZones.NewYork) };
            }
            else if (cells.Select(cell => LastPrice().Match(cell)).FirstOrDefault(match => match.Success) is { } last)
            {
                snapshot = snapshot with { Last = Price(last.Groups[1].Value) };
            }
            else if (cells.Length > 1 && Ticker().Match(TypedText.Plain(cells[0])) is { Success: true } ticker)
            {
                double? price = cells.Skip(1).Select(Price).FirstOrDefault(number => number > 0);
                snapshot = snapshot with { Underlying = ticker.Groups[1].Value, Last = price };
            }
        }

        return snapshot;
    }

    private static double? Price(string text) => NumberText.Read(text, '.') ?? NumberText.Read(text, ',');

    [GeneratedRegex(@"^Last:(.*)$", RegexOptions.IgnoreCase)]
    private static partial Regex LastPrice();

    [GeneratedRegex(@"^([\^$]?[A-Z][A-Z0-9./]{0,7}) \(", RegexOptions.IgnoreCase)]
    private static partial Regex Ticker();
}
