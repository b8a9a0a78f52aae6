using System.Globalization;
using ScottPlot;
using StreamPricer.Host.Reports;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.Plots;

/// <summary>One expiry's smile over a bar from bid to ask for each out-of-the-money quote, and below it the bars less the fit.</summary>
internal sealed class SmilePanel
{
    private const int CurvePoints = 160;

    /// <summary>
    /// Strikes are spaced by their logarithms where they reach past so many forwards, which would crush the money into a corner.
    /// </summary>
    private const double StraightReach = 6;

    /// <summary>The share of the bars that the residuals' axis has room for, so that a few wide ones do not flatten the rest.</summary>
    private const double ResidualsShown = 0.9;

    private readonly Slice slice;
    private readonly Section section;
    private readonly double lowest, highest;
    private readonly List<Bar> bars;
    private readonly bool hasSpreads;

    public SmilePanel(Surface surface, Slice slice, IEnumerable<OptionQuote> quotes)
    {
        (this.slice, section, hasSpreads) = (slice, surface.At(slice.Expiry), FitReport.HasSpreads(quotes));
        double reach = double.Exp(slice.AtmVol * double.Sqrt(slice.Years) / 2);
        (lowest, highest) = (double.Min(slice.LowestStrike, slice.Forward / reach), double.Max(slice.HighestStrike, slice.Forward * reach));
        bars = [.. Bars(quotes).Where(bar => bar.Strike >= lowest && bar.Strike <= highest).OrderBy(bar => bar.IsOutlier)];
    }

    private bool IsLogarithmic => highest > StraightReach * slice.Forward;

    public Plot Smile()
    {
        string days = (slice.Years * DayCount.DaysPerYear).ToString("0.#", CultureInfo.InvariantCulture);
        string verdict = slice.Reason is not null ? ", degraded" : hasSpreads ? $", {FitReport.Share(slice.Fit)} inside" : "";
        var plot = Look.Frame($"{FitReport.Name(slice.Expiry)} UTC, {days} days{verdict}", "", "Implied vol (%)");
        plot.Axes.Title.Label.ForeColor = slice.Reason is null ? Look.Ink : Look.LeftOut;
        var strikes = Enumerable.Range(0, CurvePoints + 1).Select(i => lowest * double.Pow(highest / lowest, (double)i / CurvePoints));
        Coordinates[] curve = [.. strikes.Select(strike => new Coordinates(Across(strike), 100 * section.Vol(strike)))];

        // The curve sets the scale. Bars may widen it a little, and a wild one is cut off at the edge.
        double[] vols = [100 * slice.AtmVol, .. curve.Select(point => point.Y).Where(double.IsFinite)];
        double low = vols.Min(), high = vols.Max(), room = double.Max((high - low) / 4, high / 20);
        low = double.Clamp(bars.Select(bar => bar.Low).Append(low * 0.99).Min(), low - room, low);
        high = double.Clamp(bars.Select(bar => bar.High).Append(high * 1.01).Max(), high, high + room);
        DrawBars(plot, low, high, _ => 0);
        plot.Line(curve, Look.Curve);
        return plot;
    }

    public Plot Residuals()
    {
        var plot = Look.Frame("", "Strike", "Less fit (pts)");
        var sizes = bars.Where(bar => !bar.IsOutlier).Select(bar => double.Max(bar.Fit - bar.Low, bar.High - bar.Fit)).Order().ToList();
        double size = double.MaxNumber(sizes.ElementAtOrDefault((int)(ResidualsShown * sizes.Count)), 0.01);
        double decade = double.Exp10(double.Floor(double.Log10(size))), tick = decade * double.Floor(size / decade);
        plot.Axes.Left.TickGenerator = Look.Ticks(((double[])[-tick, 0, tick]).Select(points => (points, Look.Label(points))));
        DrawBars(plot, -size, size, bar => bar.Fit);
        plot.Add.HorizontalLine(0, 1, Look.Curve);
        return plot;
    }

    private double Across(double strike) => IsLogarithmic ? double.Log10(strike) : strike;

    private void DrawBars(Plot plot, double low, double high, Func<Bar, double> origin)
    {
        double left = Across(lowest), right = Across(highest), beside = 0.02 * (right - left), above = 0.04 * (high - low);
        plot.Axes.SetLimits(left - beside, right + beside, low - above, high + above);
        if (IsLogarithmic)
        {
            double[] steps = right - left > 2 ? [1] : [1, 2, 5];
            var decades = Enumerable.Range((int)double.Floor(left), (int)(right - left) + 2);
            var ticks = from decade in decades from step in steps select step * double.Exp10(decade);
            plot.Axes.Bottom.TickGenerator = Look.Ticks(ticks.Select(strike => (double.Log10(strike), Look.Label(strike))));
        }

        plot.Add.VerticalLine(Across(slice.Forward), 0.8f, Look.Faint, LinePattern.Dashed);
        foreach (var bar in bars)
        {
            double x = Across(bar.Strike);
            double from = double.Clamp(bar.Low - origin(bar), low, high), to = double.Clamp(bar.High - origin(bar), low, high);
            if (bar.IsOutlier || bar.Low == bar.High)
                plot.Add.Marker(x, (from + to) / 2, bar.IsOutlier ? MarkerShape.Eks : MarkerShape.FilledCircle, 6, ColorOf(bar));
            if (from < to)
                plot.Add.Line(x, from, x, to).LineStyle = new() { Color = ColorOf(bar), Width = bars.Count > 100 ? 1.5f : 3 };
        }

        static Color ColorOf(Bar bar) => bar.IsOutlier ? Look.LeftOut : Look.Quoted;
    }

    private IEnumerable<Bar> Bars(IEnumerable<OptionQuote> quotes)
    {
        var outliers = slice.Outliers.Select(outlier => (outlier.Strike, outlier.Type)).ToHashSet();
        foreach (var strike in quotes.GroupBy(quote => quote.Contract.Strike))
        {
            foreach (var (option, bid, ask, _) in strike)
            {
                // An in-the-money quote is drawn where its strike has no other. An outlier always is: at the foot, if it has no vol.
                bool isOutlier = outliers.Contains((option.Strike, option.Type));
                bool isDrawn = (option.Strike >= slice.Forward) == (option.Type == OptionType.Call) || strike.Count() == 1;
                if (!isOutlier && !(isDrawn && bid > 0 && ask > 0))
                    continue;
                var (low, high) = (section.QuoteVol(option, bid), section.QuoteVol(option, ask));
                double fit = section.Vol(option.Strike);
                if (isOutlier || high is not null)
                    yield return new Bar(option.Strike, 100 * (low ?? 0), 100 * (high ?? low ?? 0), 100 * fit, isOutlier);
            }
        }
    }

    /// <summary>Vols in per cent.</summary>
    private readonly record struct Bar(double Strike, double Low, double High, double Fit, bool IsOutlier);
}
