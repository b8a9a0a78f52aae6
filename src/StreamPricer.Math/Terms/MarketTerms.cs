using StreamPricer.Math.Calibration;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Terms;

/// <summary>What a surface must know of its underlying, beyond its slices, to value any option. Both lists are in order of time.</summary>
internal sealed record MarketTerms(
    ClockKind ClockKind, bool SeparateFutures, IReadOnlyList<SurfaceEvent> Events, IReadOnlyList<SurfaceDividend> Dividends)
{
    public IReadOnlyList<SurfaceEvent> Events { get; } = Events;

    public ClockKind ClockKind { get; } = ClockKind;

    public VarianceClock Clock { get; } =
        VarianceClock.Create(ClockKind, [.. Events.Select(lump => new VarianceEvent(lump.Time, lump.Days))]);

    /// <summary>The configured terms.</summary>
    public static MarketTerms Of(string underlying, CalibrationSettings settings) => new(
        settings.Clock ?? KnownUnderlyings.ClockOf(underlying),
        settings.SeparateFutures ?? KnownUnderlyings.HasSeparateFutures(underlying),
        [.. settings.Events.OrderBy(lump => lump.Time).Select(lump => new SurfaceEvent(lump.Time, lump.Days))],
        [.. settings.Dividends.OrderBy(dividend => dividend.Time).Select(dividend => new SurfaceDividend(dividend.Time, dividend.Amount))]);

    /// <summary>The cash of the dividends that may go ex between two times, or on the day before.</summary>
    public double DueBetween(DateTimeOffset from, DateTimeOffset to)
    {
        double due = 0;
        for (int i = 0; i < Dividends.Count; i++)
            due += Dividends[i].Earliest <= to && Dividends[i].Latest.AddDays(1) >= from ? Dividends[i].Amount : 0;
        return due;
    }

    public MarketTerms WithEvents(IReadOnlyList<SurfaceEvent> events) => new(ClockKind, SeparateFutures, events, Dividends);
}
