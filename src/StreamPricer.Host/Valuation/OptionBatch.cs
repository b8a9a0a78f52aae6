using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Valuation;

/// <summary>One row on its way: what it asks for, and then what that is on its surface.</summary>
internal sealed class OptionRow(OptionRequest request, Fault? fault)
{
    public OptionRequest Request => request;

    public Fault? Fault { get; set; } = fault;

    /// <summary>The surface's name for its underlying, or else its own.</summary>
    public string? Underlying { get; set; } = request.Underlying;

    public DateTimeOffset? SurfaceTime { get; set; }

    public long? Sequence { get; set; }

    /// <summary>Whether its surface was too old by the time that it asks for.</summary>
    public bool IsOld { get; set; }

    public DateTimeOffset? Expiry { get; set; }

    public OptionContract? Option { get; set; }
}

/// <summary>Finds rows their surfaces and contracts. It goes by surface and expiry, so that the rows' own order costs nothing.</summary>
internal sealed class OptionBatch(ISurfaceSource surfaces, Conventions conventions, TextSource notes)
{
    /// <summary>Each surface in turn, with the places of its rows that have no fault, expiry by expiry.</summary>
    public IEnumerable<(NumberedSurface Surface, Settlement Settlement, List<int> Places)> Settle(IReadOnlyList<OptionRow> rows)
    {
        foreach (var (numbered, places) in BySurface(rows))
        {
            var settlement = new Settlement(numbered.Surface, conventions, notes);
            foreach (var row in places.Select(place => rows[place]))
            {
                (row.SurfaceTime, row.Sequence) = (numbered.Surface.Time, numbered.Sequence);
                row.IsOld = surfaces.IsOldBy(numbered.Surface, row.Request.Time);
                if (row.Request.Expiry is { } expiry && settlement.InstantOf(expiry, row.Request.Root) is var (instant, fault))
                    (row.Expiry, row.Fault) = (fault is null ? instant : null, row.Fault ?? fault);
            }

            var ordered =
                places.Where(place => rows[place].Fault is null).GroupBy(place => rows[place].Expiry).SelectMany(alike => alike).ToList();
            foreach (var row in ordered.Select(place => rows[place]).Where(row => row.Request.Instrument == Instrument.Option))
                (row.Option, row.Fault) = settlement.Contract(row.Request, row.Expiry!.Value);
            ordered.RemoveAll(place => rows[place].Fault is not null);
            yield return (numbered, settlement, ordered);
        }
    }

    private static Fault NoSurface(string underlying, DateTimeOffset? time) =>
        new("no surface", time is null ? $"none for {underlying}" : $"none for {underlying} by {IsoInstant.Format(time.Value)}");

    private IEnumerable<(NumberedSurface Surface, List<int> Places)> BySurface(IReadOnlyList<OptionRow> rows)
    {
        var spelled =
            Enumerable.Range(0, rows.Count).Where(place => rows[place].Underlying is not null).GroupBy(place => rows[place].Underlying!);
        foreach (var named in spelled.GroupBy(alike => SurfaceNames.Match(alike.Key, surfaces.Names, conventions)))
        {
            (NumberedSurface? Surface, List<int> Places) run = (null, []);
            foreach (var timed in named.SelectMany(alike => alike).GroupBy(place => rows[place].Request.Time).OrderBy(timed => timed.Key))
            {
                var surface = named.Key is null ? null : surfaces.Find(named.Key, timed.Key);
                foreach (var row in timed.Select(place => rows[place]))
                {
                    row.Underlying = named.Key ?? row.Underlying;
                    row.Fault ??= surface is null ? NoSurface(row.Underlying!, timed.Key) : null;
                }

                if (surface != run.Surface && run.Surface is not null)
                    yield return run!;
                run = surface == run.Surface ? run : (surface, []);
                run.Places.AddRange(timed);
            }

            if (run.Surface is not null)
                yield return run!;
        }
    }
}
