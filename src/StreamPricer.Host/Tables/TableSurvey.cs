using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Dates;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Tables;

/// <summary>Settles an ambiguous cell by the rest of its table, which it reads only when such a cell turns up.</summary>
internal sealed class TableSurvey(Func<TableReader> reopen, byte delimiter)
{
    private const int EnoughRows = 500;

    private (int Points, int Commas)[]? marks;
    private (bool? Answer, bool Known) dayFirst;

    /// <summary>The decimal mark that the column's other numbers use, or else the table's. Null if none of them shows it.</summary>
    public char? DecimalMark(int column)
    {
        marks ??= CountMarks();
        var (points, commas) = marks[column] is (0, 0) ? marks[^1] : marks[column];

        // A spreadsheet with decimal commas does not separate cells with commas as well.
        return commas > points ? ',' : points > commas || delimiter == ',' ? '.' : null;
    }

    /// <summary>Whether the table as a whole was saved with decimal commas.</summary>
    public bool HasDecimalCommas() => delimiter != ',' && (marks ??= CountMarks())[^1] is var (points, commas) && commas > points;

    /// <summary>Whether the table's dates put the day first. Null if none shows it, or if they disagree.</summary>
    public bool? DayFirst()
    {
        if (!dayFirst.Known)
            dayFirst = (FindDateOrder(), true);
        return dayFirst.Answer;
    }

    /// <returns>The count of each column, and then of the whole table.</returns>
    private (int Points, int Commas)[] CountMarks()
    {
        using var table = reopen();
        var counts = new (int Points, int Commas)[table.Header.Count + 1];
        for (int row = 0; (row < EnoughRows || (counts[^1] is (0, 0) && delimiter != ',')) && table.ReadUpToTruncation(); row++)
        {
            for (int column = 0; column < table.Header.Count; column++)
            {
                var cell = table[column];
                var (points, commas) = !cell.ContainsAny(".,"u8) ? (0, 0)
                    : PlainNumber.TryParse(cell, out _) ? (NumberText.LooksGrouped(cell) ? 0 : 1, 0)
                    : Evidence(table.Text(column));
                counts[column] = (counts[column].Points + points, counts[column].Commas + commas);
                counts[^1] = (counts[^1].Points + points, counts[^1].Commas + commas);
            }
        }

        return counts;
    }

    private static (int Points, int Commas) Evidence(string cell) => (NumberText.Read(cell, '.'), NumberText.Read(cell, ',')) switch
    {
        (not null, null) => (1, 0),
        (null, not null) => (0, 1),
        _ => (0, 0),
    };

    /// <summary>An option's symbol spells out its expiry, which shows the order in the expiry's own column.</summary>
    private static DateOnly? SymbolsExpiry(TableReader table) =>
        Enumerable.Range(0, table.Header.Count).Select(column => OptionSymbol.Read(table.Text(column)))
            .FirstOrDefault(s => s is not null)?.Expiry;

    private bool? FindDateOrder()
    {
        using var table = reopen();
        var (dayFirsts, monthFirsts, rowsSinceEvidence) = (0, 0, 0);
        var seen = new HashSet<string>();
        int expiry = table.Header.ToList().FindIndex(name => name.Contains("exp", StringComparison.OrdinalIgnoreCase));
        while (rowsSinceEvidence < EnoughRows && table.ReadUpToTruncation())
        {
            for (int column = 0; column < table.Header.Count; column++)
            {
                if (table[column].Length < 6 || table[column][..3].IndexOfAny("/-"u8) < 1)
                    continue;
                string date = TypedText.Plain(table.Text(column)).Split(' ')[0];
                if (!seen.Add(date))
                    continue;
                var (asDayFirst, asMonthFirst) = (DateText.Read(date, dayFirst: true), DateText.Read(date, dayFirst: false));
                if (asDayFirst != asMonthFirst && column == expiry && SymbolsExpiry(table) is { } listed)
                {
                    asDayFirst = asDayFirst?.Date == listed ? asDayFirst : null;
                    asMonthFirst = asMonthFirst?.Date == listed ? asMonthFirst : null;
                }

                dayFirsts += asDayFirst is not null && asMonthFirst is null ? 1 : 0;
                monthFirsts += asDayFirst is null && asMonthFirst is not null ? 1 : 0;
            }

            rowsSinceEvidence += dayFirsts + monthFirsts > 0 ? 1 : 0;
        }

        return (dayFirsts > 0) == (monthFirsts > 0) ? null : dayFirsts > 0;
    }
}
