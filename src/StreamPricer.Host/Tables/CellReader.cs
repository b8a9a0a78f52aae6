using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Tables;

/// <summary>Reads the numbers and dates of a table's current row, in that table's own spelling.</summary>
internal sealed class CellReader(TableReader table, TableOptions options)
{
    private readonly TableSurvey survey = new(table.Reopen, table.Heading.Delimiter);
    private readonly TextCache<Moment?> moments = new();
    private readonly (long Line, double Value)[] respelled = new (long, double)[table.Header.Count];

    /// <summary>Reads a finite number. False if the cell is empty or something else.</summary>
    /// <exception cref="BadInputException">Nothing in the file shows which mark is the decimal one.</exception>
    public bool TryNumber(int column, out double value)
    {
        var cell = table[column];
        value = 0;
        if (cell.IsEmpty)
            return false;
        return (PlainNumber.TryParse(cell, out value) && (NumberText.LooksGrouped(cell) ? MarkOf(column) : options.DecimalMark) != ',')
            || TryLocalNumber(column, out value);
    }

    /// <summary>
    /// The number in a cell that does not spell it plainly: one that <see cref="TryNumber"/> read, or one with a decimal comma.
    /// </summary>
    public double? Respelled(int column)
    {
        if (respelled[column].Line == table.Line)
            return respelled[column].Value;
        bool mayBeLocal = table[column].Contains((byte)',') || NumberText.LooksGrouped(table[column]);
        return mayBeLocal && (options.DecimalMark is { } mark ? mark == ',' : survey.HasDecimalCommas())
            ? NumberText.Read(table.Text(column), ',')
            : null;
    }

    /// <summary>Reads a date, a time or both. Null if the cell is empty or something else.</summary>
    /// <exception cref="BadInputException">Nothing in the file shows whether the day or the month comes first.</exception>
    public Moment? Moment(int column)
    {
        if (moments.TryGet(table[column], out var known))
            return known;

        string typed = table.Text(column);
        var moment = DateText.Read(typed, options.DayFirst ?? false);
        if (options.DayFirst is null && DateText.Read(typed, dayFirst: true) is var dayFirst && dayFirst != moment)
        {
            bool? order = survey.DayFirst();
            if (order is null && moment is not null && dayFirst is not null)
                throw Ambiguity(column, "has its day or its month first", "--date-order dmy or --date-order mdy");
            moment = (order ?? moment is null) ? dayFirst : moment;
        }

        return moments.Add(table[column], moment);
    }

    private bool TryLocalNumber(int column, out double value)
    {
        string typed = table.Text(column);
        var (withPoint, withComma) = (NumberText.Read(typed, '.'), NumberText.Read(typed, ','));
        char? mark = withPoint is null || withComma is null || withPoint == withComma ? options.DecimalMark : MarkOf(column);
        double? number = mark switch { '.' => withPoint, ',' => withComma, _ => withPoint ?? withComma };
        value = number ?? 0;
        if (number is not null)
            respelled[column] = (table.Line, value);
        return number is not null;
    }

    private char MarkOf(int column) =>
        options.DecimalMark ?? survey.DecimalMark(column)
        ?? throw Ambiguity(column, "is a fraction or counts thousands", "--decimal point or --decimal comma");

    private BadInputException Ambiguity(int column, string question, string flags) =>
        table.Source.Refusal(
            $"line {table.Line}: the file does not show whether {Fault.Show(table[column])} {question}; give {flags}");
}
