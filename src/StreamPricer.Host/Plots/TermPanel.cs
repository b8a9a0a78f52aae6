using ScottPlot;
using StreamPricer.Host.Hub;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.Plots;

/// <summary>
/// The term structure of all a surface's expiries. Days are drawn at their square roots, which spreads out the short ones.
/// </summary>
internal static class TermPanel
{
    private const string Across = "Days to expiry";

    private static readonly double[] TickDays = [1, 7, 30, 60, 90, 180, 270, 365, 730, 1095, 1825, 3650];

    public static Plot Vols(Surface surface)
    {
        var plot = Look.Frame("Term structure", Across, "Implied vol (%)");
        Add(plot, surface, "25d put", Look.Puts, section => section.AtDelta(Summary.Delta).Put);
        Add(plot, surface, "ATM", Look.Curve, section => section.AtmVol);
        Add(plot, surface, "25d call", Look.Calls, section => section.AtDelta(Summary.Delta).Call);
        if (surface.Events.Any(lump => lump.Time > surface.Time))
            Add(plot, surface, "No events", Look.Faint, section => section.ExEventVol());
        return Finished(plot, surface);
    }

    public static Plot Skews(Surface surface)
    {
        var plot = Look.Frame("Skew and curvature at 25 delta", Across, "Vol points");
        Add(plot, surface, "Risk reversal", Look.Curve, section => section.AtDelta(Summary.Delta).RiskReversal);
        Add(plot, surface, "Butterfly", Look.Quoted, section => section.AtDelta(Summary.Delta).Butterfly);
        return Finished(plot, surface);
    }

    private static double Position(Slice slice) => double.Sqrt(slice.Years * DayCount.DaysPerYear);

    private static void Add(Plot plot, Surface surface, string name, Color color, Func<Section, double> vol) =>
        plot.Line(surface.Slices.Select(slice => new Coordinates(Position(slice), 100 * vol(surface.At(slice.Expiry)))), color, name)
            .MarkerSize = 4;

    private static Plot Finished(Plot plot, Surface surface)
    {
        // The legend lies in a row along the top, which is left free for it.
        plot.Axes.AutoScale();
        var limits = plot.Axes.GetLimits();
        double right = 1.03 * Position(surface.Slices[^1]), room = double.Max(limits.VerticalSpan, 1);
        plot.Axes.SetLimits(0, right, limits.VerticalCenter - room / 2, limits.VerticalCenter + 0.7 * room);
        var ticks = right * right > TickDays[1]
            ? TickDays
            : surface.Slices.Select(slice => double.Round(double.Pow(Position(slice), 2), 2));
        plot.Axes.Bottom.TickGenerator = Look.Ticks(ticks.Select(days => (double.Sqrt(days), Look.Label(days))));
        plot.ShowLegend(Alignment.UpperRight, Orientation.Horizontal);
        (plot.Legend.OutlineWidth, plot.Legend.ShadowColor, plot.Legend.Margin) = (0, Colors.Transparent, new PixelPadding(2));
        return plot;
    }
}
