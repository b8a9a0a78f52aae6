using StreamPricer.Host.Tables;
using StreamPricer.Host.Valuation;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Grids;

/// <summary>A table of numbers from surfaces: the same for each tenor, or for each listed expiry.</summary>
/// <param name="tenors">Null for the listed expiries.</param>
internal abstract class GridTable(Tenor[]? tenors)
{
    public string[] Header => ["time", "underlying", "days", "forward", "status", .. Columns, "expiry", "discount", "sequence"];

    /// <summary>The names of a row's own numbers.</summary>
    protected abstract string[] Columns { get; }

    /// <summary>Writes a surface's rows. One that gives no numbers still has a row for each tenor, with the reason.</summary>
    /// <param name="numbered">The surface.</param>
    /// <param name="isOld">Whether it stands in for a much later time.</param>
    /// <param name="output">The table.</param>
    public void Write(NumberedSurface numbered, bool isOld, IRowWriter output)
    {
        var surface = numbered.Surface;
        DateTimeOffset[] expiries =
            [.. (tenors?.Select(tenor => tenor.After(surface.Time)) ?? surface.Slices.Select(slice => slice.Expiry)).Distinct()];
        if (surface.Slices.Count == 0)
        {
            foreach (var expiry in expiries.Cast<DateTimeOffset?>().DefaultIfEmpty())
                WriteRow(expiry, null, Unavailable($"the surface is empty: {surface.Reason}"));
            return;
        }

        foreach (var (section, row) in Rows(surface, expiries))
            WriteRow(section.Expiry, section, row);

        void WriteRow(DateTimeOffset? expiry, Section? section, GridRow row)
        {
            output.Cell(surface.Time);
            output.Cell(surface.Underlying);
            output.Cells((expiry - surface.Time)?.TotalDays ?? double.NaN, section?.Forward ?? double.NaN);
            output.Cell(ValueColumns.Status(isOld && row.Status != ValueStatus.Unavailable ? ValueStatus.Stale : row.Status, row.Reason));
            output.Cells(row.Numbers);
            output.Cell(expiry);
            output.Cell(section?.Discount ?? double.NaN);
            output.Whole(numbered.Sequence);
            output.EndRow();
        }
    }

    protected abstract IEnumerable<(Section Section, GridRow Row)> Rows(Surface surface, DateTimeOffset[] expiries);

    protected GridRow Unavailable(string reason) => new([.. Columns.Select(_ => double.NaN)], ValueStatus.Unavailable, reason);

    /// <summary>A row, with the status of the least trusted of the strikes that it rests on.</summary>
    protected GridRow Row(Section section, IEnumerable<double> strikes, Func<double[]> numbers) => section.HasCarry
        ? new(numbers(), strikes.Select(strike => section.Standing(strike).Status).LeastTrusted(), null)
        : Unavailable("the forward or the discount does not stay positive and finite out to this expiry");

    protected sealed record GridRow(double[] Numbers, ValueStatus Status, string? Reason);
}
