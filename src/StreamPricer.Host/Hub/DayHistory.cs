using StreamPricer.Host.Dates;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Hub;

/// <summary>The spot, and the 30-day vol and 25-delta risk reversal, at one time.</summary>
internal sealed record HistoryPoint(DateTimeOffset Time, double? Spot, double AtmVol, double RiskReversal);

/// <summary>How an underlying's day began: its first point, and each expiry's first sound smile.</summary>
internal sealed record Opening(HistoryPoint Point, IReadOnlyDictionary<DateTimeOffset, Section> Smiles);

/// <summary>What is remembered of an underlying's earlier surfaces, in the quotes' own time. Thread-safe, and bounded.</summary>
internal sealed class DayHistory
{
    /// <summary>About one for each two pixels of the chart. When there are more, every other one goes.</summary>
    private const int MostPoints = 240;

    /// <summary>
    /// The first keeps sampling cheap beside fitting. Past the second the oldest points go, which leaves a week.
    /// </summary>
    private static readonly TimeSpan LeastInterval = TimeSpan.FromSeconds(5), MostInterval = TimeSpan.FromMinutes(30);

    private readonly Lock gate = new();
    private List<HistoryPoint> points = [];
    private TimeSpan interval = LeastInterval;
    private DateOnly day;
    private Opening? opening;

    public Opening? Opening => Volatile.Read(ref opening);

    public static HistoryPoint PointOf(Surface surface)
    {
        var section = surface.At(surface.Time + Summary.Tenor);
        return new(surface.Time, surface.Spot, section.AtmVol, section.AtDelta(Summary.Delta).RiskReversal);
    }

    public void Add(Surface surface)
    {
        if (surface.Status is SurfaceStatus.Stale or SurfaceStatus.Empty)
            return;

        // A day is New York's for what trades on its clock, and else UTC's.
        string zone = surface.Terms.ClockKind == ClockKind.Trading ? TimeZones.NewYork : TimeZones.Utc;
        var today = DateOnly.FromDateTime(TimeZones.ToLocal(surface.Time, zone));
        lock (gate)
        {
            if (points is [.., var newest] && surface.Time < newest.Time)
                (points, interval, opening) = ([], LeastInterval, null);
            Open(surface, today == day ? opening : null);
            day = today;
            if (points is not [.., var last] || surface.Time - last.Time >= interval)
                Sample(surface);
        }
    }

    public HistoryPoint[] Points()
    {
        lock (gate)
            return [.. points];
    }

    private void Open(Surface surface, Opening? soFar)
    {
        var smiles = soFar?.Smiles ?? new Dictionary<DateTimeOffset, Section>();
        if (soFar is not null && !surface.Slices.Any(IsNew))
            return;

        // A book fills expiry by expiry, so the first point waits for the first surface that has smiles on both sides of its tenor.
        var more = smiles.Concat(surface.Slices.Where(IsNew).Select(slice => KeyValuePair.Create(slice.Expiry, surface.At(slice.Expiry))));
        var all = more.ToDictionary();
        opening = new(soFar is not null && (Spans(smiles) || !Spans(all)) ? soFar.Point : PointOf(surface), all);

        bool IsNew(Slice slice) => slice.Reason is null && !smiles.ContainsKey(slice.Expiry);

        bool Spans(IReadOnlyDictionary<DateTimeOffset, Section> some) =>
            some.Values.Any(smile => smile.Expiry - smile.Surface.Time <= Summary.Tenor)
            && some.Values.Any(smile => smile.Expiry - smile.Surface.Time >= Summary.Tenor);
    }

    private void Sample(Surface surface)
    {
        points.Add(PointOf(surface));
        if (points.Count <= MostPoints)
            return;
        if (interval < MostInterval)
            (points, interval) = ([.. points.Where((_, index) => index % 2 == 0)], 2 * interval);
        else
            points.RemoveAt(0);
    }
}
