using System.Globalization;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace StreamPricer.Host.Plots;

/// <summary>The colours, font and frame that all panels share. The font is embedded, since a server often has none.</summary>
internal static class Look
{
    public static readonly Color Ink = new(0x22, 0x28, 0x30), Faint = new(0x66, 0x6E, 0x78), Grid = new(0xE6, 0xE9, 0xED);
    public static readonly Color Curve = new(0x0B, 0x4F, 0xB3), Quoted = new(0xF0, 0xA8, 0x4A), LeftOut = new(0xD1, 0x1F, 0x3A);
    public static readonly Color Puts = new(0x8E, 0x44, 0xAD), Calls = new(0x12, 0x8C, 0x72);

    public static readonly SKTypeface Typeface = SKTypeface.FromStream(typeof(Look).Assembly.GetManifestResourceStream("plot.ttf"));

    static Look()
    {
        Fonts.FontResolvers.Insert(0, new OneFont());
        Fonts.Default = Typeface.FamilyName;
    }

    /// <summary>An empty panel. An axis without a title has no labels either, as it shares those of the panel below.</summary>
    public static Plot Frame(string title, string across, string up)
    {
        var plot = new Plot();
        plot.Layout.Fixed(new PixelPadding(left: 64, right: 16, bottom: across == "" ? 6 : 46, top: title == "" ? 4 : 30));
        plot.Title(title, 12);
        plot.XLabel(across, 11);
        plot.YLabel(up, 11);
        plot.Axes.Color(Faint);
        plot.Axes.Title.Label.ForeColor = Ink;
        plot.Axes.Title.FullFigureCenter = false;
        plot.Grid.MajorLineColor = Grid;
        plot.Legend.FontSize = 11;
        foreach (var axis in (IAxis[])[plot.Axes.Left, plot.Axes.Bottom])
        {
            axis.TickLabelStyle.FontSize = 11;
            axis.MinorTickStyle.Length = 0;
            axis.TickGenerator = new NumericAutomatic { LabelFormatter = Label };
        }

        plot.Axes.Bottom.TickLabelStyle.IsVisible = across != "";
        return plot;
    }

    public static string Label(double value) => double.Round(value, 12).ToString("G7", CultureInfo.InvariantCulture);

    public static NumericManual Ticks(IEnumerable<(double Position, string Label)> ticks) =>
        new([.. ticks.Select(tick => new Tick(tick.Position, tick.Label))]);

    public static ScottPlot.Plottables.Scatter Line(this Plot plot, IEnumerable<Coordinates> points, Color color, string legend = "")
    {
        var line = plot.Add.ScatterLine(points.Where(point => double.IsFinite(point.Y)).ToArray(), color);
        (line.LineWidth, line.LegendText) = (1.4f, legend);
        return line;
    }

    private sealed class OneFont : IFontResolver
    {
        public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing width) => Typeface;

        public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => Typeface;
    }
}
