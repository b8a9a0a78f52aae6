using StreamPricer.Host.Hub;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.Dashboard;

/// <summary>One expiry in the list, the term structure and the heat map. The vols are at the view's deltas.</summary>
internal sealed record ExpiryRow(
    DateTimeOffset Expiry, double Days, double Forward, double? Borrow, double AtmVol, double? OpeningVol, double ExEventVol,
    SurfaceStatus Status, string? Reason, FitSummary Fit, double RiskReversal, double Butterfly, double[] Vols, double[] LocalVols);

/// <summary>What the dashboard draws for one underlying. The browser prices nothing: every number comes from the surface.</summary>
internal sealed record UnderlyingView(
    Summary Summary, string Model, IReadOnlyList<double> CallDeltas, IReadOnlyList<ExpiryRow> Expiries, SmileView? Smile,
    IReadOnlyList<SurfaceDividend> Dividends, IReadOnlyList<SurfaceEvent> Events, HistoryPoint? Opening,
    IReadOnlyList<HistoryPoint> History, IReadOnlyList<Timing> Timings)
{
    /// <summary>From the 5-delta put to the 5-delta call.</summary>
    private static readonly double[] Deltas = [.. Enumerable.Range(1, 19).Select(step => 1 - step / 20.0)];

    /// <summary>The view with the smile of the expiry nearest to <paramref name="expiry"/>, or to a month out.</summary>
    public static UnderlyingView Of(HeldSurface held, DateTimeOffset? expiry, SurfaceHub hub)
    {
        var surface = held.Update.Surface;
        var wanted = expiry ?? surface.Time + Summary.Tenor;
        var chosen = surface.Slices.MinBy(slice => (slice.Expiry - wanted).Duration());
        var history = hub.History(surface.Underlying);
        var opening = history?.Opening;
        var earlier = (history?.Points() ?? []).Where(point => point.Time < surface.Time);
        return new UnderlyingView(
            Summary.Of(held, hub.Now), surface.Model, Deltas,
            [.. surface.Slices.Select(slice => Row(slice, surface.At(slice.Expiry), AtOpening(slice)))],
            chosen is null ? null : SmileView.Of(chosen, surface.At(chosen.Expiry), AtOpening(chosen), held.Update.Quotes ?? []),
            [.. surface.Dividends.Where(dividend => dividend.Time > surface.Time)],
            [.. surface.Events.Where(lump => lump.Time > surface.Time)],
            opening?.Point, chosen is null ? [.. earlier] : [.. earlier, DayHistory.PointOf(surface)], hub.Timings(surface.Underlying));

        Section? AtOpening(Slice slice) => opening?.Smiles.GetValueOrDefault(slice.Expiry);
    }

    private static ExpiryRow Row(Slice slice, Section section, Section? opening)
    {
        double[] strikes = [.. Deltas.Select(delta => section.StrikeAtDelta(delta, OptionType.Call))];
        double[] Across(Func<double, double> of) => [.. strikes.Select(strike => strike > 0 ? of(strike) : double.NaN)];

        var quoted = section.AtDelta(Summary.Delta);
        return new ExpiryRow(
            slice.Expiry, slice.Years * DayCount.DaysPerYear, slice.Forward, slice.Borrow, slice.AtmVol, opening?.AtmVol,
            section.ExEventVol(), slice.Status, slice.Reason, FitSummary.Of(slice.Fit), quoted.RiskReversal, quoted.Butterfly,
            Across(section.Vol), Across(section.LocalVol));
    }
}
