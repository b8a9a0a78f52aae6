using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Tables;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Valuation;

/// <summary>Values a table of options. Every row comes back, in order, with its numbers or with the reason that it has none.</summary>
/// <param name="options">The rows, not yet read.</param>
/// <param name="defaults">What they leave unsaid.</param>
/// <param name="surfaces">Their surfaces.</param>
/// <param name="onProgress">Told, now and then, how many rows have been valued. It may throw to cancel.</param>
internal sealed class OptionRows(TableReader options, OptionDefaults defaults, ISurfaceSource surfaces, Action<long> onProgress)
{
    private const int BatchLength = 1 << 17;
    private const int RowsPerStep = 1024;

    private long valued;

    /// <summary>Writes the table again, with its new columns.</summary>
    public RowTally WriteTo(TableWriter output)
    {
        // A column that is asked for by name is written in that spelling.
        foreach (string name in (string[])["underlying", "expiry", "strike", "type", "exercise", "premium", "time"])
            options.Column(name);

        int strike = new OptionColumns(options, defaults.Reading).Strike;
        return Value(
            () => output.CopyHeader(options, ValueColumns.Names),
            (row, value) =>
            {
                options.Read();
                bool isShare = options[strike].Contains((byte)'%');
                options.TryNumber(isShare ? -1 : strike, out _);
                output.CopyRow(options, asTyped: isShare ? strike : -1);
                ValueColumns.Write(output, row, value);
            });
    }

    /// <summary>Hands over each row in turn. Nothing is handed over until the first batch is known to be readable.</summary>
    public RowTally Value(Action onStart, Action<OptionRow, OptionValue> onRow)
    {
        using var ahead = options.Reopen();
        var reader = new OptionRequests(ahead, defaults);
        var tally = new RowTally(options.Source.Name);
        var (rows, lines) = (new List<OptionRow>(), new List<long>());
        reader.Columns.NoteWhatIsNotInput();
        do
        {
            rows.Clear();
            lines.Clear();
            while (rows.Count < BatchLength && ahead.Read())
            {
                var fault = reader.Read(out var request);
                rows.Add(new(request, fault));
                lines.Add(ahead.Line);
            }

            var values = ValueBatch(rows);
            if (tally.UsedCount + tally.RejectedCount == 0)
                onStart();
            foreach (var (place, row) in rows.Index())
            {
                onRow(row, values[place]);
                ValueColumns.Count(tally, lines[place], row.Fault, values[place].Status, values[place].Reason);
            }
        }
        while (rows.Count == BatchLength);
        return tally;
    }

    private static OptionValue WithStep(OptionValue value, OptionRow row, Surface surface, Settlement settlement)
    {
        var (from, fault) = settlement.InstantOf(row.Request.From!.Value, row.Request.Root);
        row.Fault = fault
            ?? (from < surface.Time ? new("bad from", $"it is before the surface's time, {IsoInstant.Format(surface.Time)}")
            : from >= row.Expiry ? new("bad from", "it is not before the expiry")
            : null);
        return row.Fault is null
            ? value with { LocalVol = surface.At(row.Expiry!.Value).LocalVol(row.Option!.Value.Strike, from) }
            : OptionValue.Unavailable(row.Fault.Reason);
    }

    private OptionValue[] ValueBatch(List<OptionRow> rows)
    {
        var values = new OptionValue[rows.Count];
        values.AsSpan().Fill(OptionValue.Unavailable("not valued"));
        var batch = new OptionBatch(surfaces, defaults.Reading.Conventions, options.Source);
        foreach (var ((surface, _), settlement, places) in batch.Settle(rows))
        {
            foreach (int place in places)
            {
                var (row, value) = (rows[place], surface.Value(rows[place].Option!.Value));
                if (value.Status != ValueStatus.Unavailable)
                {
                    value = row.IsOld ? value with { Status = ValueStatus.Stale } : value;
                    value = row.Request.From is null ? value : WithStep(value, row, surface, settlement);
                }

                values[place] = value;
                if (++valued % RowsPerStep == 0)
                    onProgress(valued);
            }
        }

        return values;
    }
}
