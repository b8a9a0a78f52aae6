using StreamPricer.Host.Hub;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.Dashboard;

/// <summary>One expiry in the list, the term structure and the heat map. The vols are at the view's deltas.</summary>
internal sealed record ExpiryRow(
    DateTimeOffset Expiry, double Days, double Forward, double AtmVol, SurfaceStatus Status, string? Reason, FitSummary Fit,
    double RiskReversal, double Butterfly, double[] Vols, double[] LocalVols);

/// <summary>What the dashboard draws for one underlying. The browser prices nothing: every number comes from the surface.</summary>
internal sealed record UnderlyingView(
    Summary Summary, string Model, IReadOnlyList<double> CallDeltas, IReadOnlyList<ExpiryRow> Expiries, SmileView? Smile,
    IReadOnlyList<Timing> Timings)
{
    /// <summary>From the 5-delta put to the 5-delta call.</summary>
    private static readonly double[] Deltas = [.. Enumerable.Range(1, 19).Select(step => 1 - step / 20.0)];

    /// <summary>The view with the smile of the expiry nearest to <paramref name="expiry"/>, or to a month out.</summary>
    public static UnderlyingView Of(HeldSurface held, DateTimeOffset? expiry, SurfaceHub hub)
    {
        var surface = held.Update.Surface;
        var wanted = expiry ?? surface.Time + Summary.Tenor;
        var chosen = surface.Slices.MinBy(slice => (slice.Expiry - wanted).Duration());
        return new UnderlyingView(
            Summary.Of(held, hub.Now), surface.Model, Deltas, [.. surface.Slices.Select(slice => Row(slice, surface.At(slice.Expiry)))],
            chosen is null ? null : SmileView.Of(chosen, surface.At(chosen.Expiry), held.Update.Quotes ?? []),
            hub.Timings(surface.Underlying));
    }

    private static ExpiryRow Row(Slice slice, Section section)
    {
        var strikes = new DeltaStrikes(section);
        double AtDelta(double callDelta, Func<double, double> of) => strikes.At(callDelta) is > 0 and var strike ? of(strike) : double.NaN;

        double call = AtDelta(0.25, section.Vol), put = AtDelta(0.75, section.Vol);
        return new ExpiryRow(
            slice.Expiry, slice.Years * DayCount.DaysPerYear, slice.Forward, slice.AtmVol, slice.Status, slice.Reason,
            FitSummary.Of(slice.Fit), RiskReversal: call - put, Butterfly: (call + put) / 2 - slice.AtmVol,
            [.. Deltas.Select(delta => AtDelta(delta, section.Vol))], [.. Deltas.Select(delta => AtDelta(delta, section.LocalVol))]);
    }
}
