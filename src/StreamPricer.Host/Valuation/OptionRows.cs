using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Tables;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Valuation;

/// <summary>Values a table of options. Every row comes back, in order, with its numbers or with the reason that it has none.</summary>
internal sealed class OptionRows
{
    public static readonly string[] Required = ["underlying", "expiry", "strike", "type"];

    // Rows are valued a batch at a time, by surface and expiry, so that their own order costs nothing.
    private const int BatchLength = 1 << 17;
    private const int RowsPerStep = 1024;

    private readonly ISurfaceSource surfaces;
    private readonly OptionRequests reader;
    private readonly List<OptionRequest> requests = [];
    private readonly List<Fault?> faults = [];
    private OptionValue[] values = [];

    private OptionRows(ISurfaceSource surfaces, OptionRequests reader) => (this.surfaces, this.reader) = (surfaces, reader);

    /// <param name="options">The rows, not yet read.</param>
    /// <param name="surfaces">Their surfaces.</param>
    /// <param name="output">Receives the header and the rows.</param>
    /// <param name="conventions">For expiries that are only dates.</param>
    /// <param name="onProgress">Told, now and then, how many rows have been valued. It may throw to cancel.</param>
    public static RowTally Price(
        TableReader options, ISurfaceSource surfaces, TableWriter output, Conventions? conventions = null, Action<long>? onProgress = null)
    {
        using var ahead = options.Reopen();
        var rows = new OptionRows(surfaces, new OptionRequests(ahead, conventions ?? Conventions.Default));
        var tally = new RowTally(options.Source.Name);
        int strike = options.Column("strike");
        foreach (string name in (string[])[.. Required, "exercise", "premium", "time"])
            options.Column(name);

        long done = 0;
        do
        {
            rows.ReadBatch(ahead);
            rows.ValueBatch(() => onProgress?.Invoke(done += RowsPerStep));
            if (tally.UsedCount + tally.RejectedCount == 0)
                output.CopyHeader(options, [.. ValueColumns.Names, ValueColumns.StatusName]);
            for (int row = 0; row < rows.requests.Count && options.Read(); row++)
            {
                options.TryNumber(strike, out _);
                output.CopyRow(options);
                rows.Write(row, output, tally, options.Line);
            }
        }
        while (rows.requests.Count == BatchLength);
        return tally;
    }

    private static Fault NoSurface(string underlying, DateTimeOffset? time) =>
        new("no surface", time is null ? $"none for {underlying}" : $"none for {underlying} by {IsoInstant.Format(time.Value)}");

    private void ReadBatch(TableReader table)
    {
        requests.Clear();
        faults.Clear();
        while (requests.Count < BatchLength && table.Read())
        {
            faults.Add(reader.Read(out var request));
            requests.Add(request);
        }

        values = values.Length < requests.Count ? new OptionValue[requests.Count] : values;
    }

    private void ValueBatch(Action onStep)
    {
        int valued = 0;
        foreach (var (surface, rows) in BySurface())
        {
            var maxAge = surfaces.MaxQuoteAge(surface.Underlying);
            foreach (int row in rows.GroupBy(row => Settle(row, surface)).SelectMany(expiry => expiry).Where(row => faults[row] is null))
            {
                var value = surface.Value(requests[row].Option);
                bool isOld = value.Status != ValueStatus.Unavailable && requests[row].Time - surface.Time >= maxAge;
                values[row] = isOld ? value with { Status = ValueStatus.Stale } : value;
                if (++valued % RowsPerStep == 0)
                    onStep();
            }
        }
    }

    private IEnumerable<(Surface Surface, List<int> Rows)> BySurface()
    {
        var wellFormed = Enumerable.Range(0, requests.Count).Where(row => faults[row] is null);
        foreach (var named in wellFormed.GroupBy(row => requests[row].Underlying))
        {
            (Surface? Surface, List<int> Rows) run = (null, []);
            foreach (var timed in named.GroupBy(row => requests[row].Time).OrderBy(timed => timed.Key))
            {
                var surface = surfaces.Find(named.Key, timed.Key);
                if (surface != run.Surface && run.Surface is not null)
                    yield return run!;
                run = surface == run.Surface ? run : (surface, []);
                run.Rows.AddRange(timed);
                if (surface is null)
                    Fail(timed, NoSurface(named.Key, timed.Key));
            }

            if (run.Surface is not null)
                yield return run!;
        }
    }

    private void Fail(IEnumerable<int> rows, Fault fault)
    {
        foreach (int row in rows)
            faults[row] = fault;
    }

    /// <summary>Gives the row's expiry its time, if it has only a date.</summary>
    private long Settle(int row, Surface surface)
    {
        if (requests[row].ExpiryDate is { } date)
        {
            faults[row] = reader.Settlement(surface, date, out var settles);
            requests[row] = requests[row] with { Option = requests[row].Option with { Expiry = settles } };
        }

        return requests[row].Option.Expiry.UtcTicks;
    }

    private void Write(int row, TableWriter output, RowTally tally, long line)
    {
        Span<double> numbers = stackalloc double[ValueColumns.Names.Length];
        if (faults[row] is null)
            ValueColumns.Numbers(values[row], numbers);
        else
            numbers.Fill(double.NaN);
        foreach (double number in numbers)
            output.Cell(number);

        string status = faults[row]?.ToString() ?? ValueColumns.Status(values[row]);
        output.Cell(status);
        output.EndRow();
        if (faults[row] is { } fault)
            tally.Reject(fault, line);
        else if (values[row].Status == ValueStatus.Unavailable)
            tally.Reject(status, line);
        else
            tally.Used();
    }
}
