using StreamPricer.Host.Layouts;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;

namespace StreamPricer.Host.VolTables;

/// <summary>Tells whether a column of vols is in percent.</summary>
internal static class VolUnit
{
    // Between these two, a table's median could be a wild market's in decimals or a calm one's in percent.
    private const double HighestDecimal = 2;
    private const double LowestPercent = 5;
    private const int EnoughRows = 10_000;

    /// <exception cref="BadInputException">The values could be either.</exception>
    public static bool IsPercent(TableReader table, int column, ReadOptions options)
    {
        if (options.VolsInPercent is { } stated)
            return stated;

        var vols = new List<double>();
        using var rows = table.Reopen();
        while (vols.Count < EnoughRows && rows.ReadUpToTruncation())
        {
            if (!rows[column].EndsWith("%"u8) && rows.TryNumber(column, out double vol) && vol > 0)
                vols.Add(vol);
        }

        vols.Sort();
        string name = table.Header[column];
        bool labelled = ((string[])["%", "percent", "pct"]).Any(mark => name.Contains(mark, StringComparison.OrdinalIgnoreCase));
        double median = vols.Count == 0 ? 0 : vols[vols.Count / 2];
        if (median == 0 || (median <= HighestDecimal && !labelled))
            return false;

        string range = $"its {name} runs from {vols[0]} to {vols[^1]}";
        if (vols[0] <= 1 || (median < LowestPercent && !labelled))
            throw table.Source.Refusal($"{range}, which may or may not be in percent; give --vol-unit percent or --vol-unit decimal");

        table.Source.Note($"{range}, and is read as percent; --vol-unit says otherwise");
        return true;
    }
}
