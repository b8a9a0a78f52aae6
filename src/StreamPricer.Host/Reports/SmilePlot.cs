using System.Drawing;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Reports.Drawing;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Reports;

/// <summary>A page with a panel for each expiry of each surface, as SVG or PNG.</summary>
internal sealed class SmilePlot
{
    private const int MostColumns = 4;
    private const int MostRows = 50;
    private const int HeadingHeight = 56;

    private readonly string path;
    private readonly Func<Size, ICanvas> newCanvas;

    /// <exception cref="BadInputException">The file's extension names no format.</exception>
    public SmilePlot(string path)
    {
        this.path = path;
        newCanvas = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".svg" => page => new SvgCanvas(page),
            ".png" => page => new PngCanvas(page),
            _ => throw new BadInputException($"--plot: the name {TerminalText.Safe(path)} must end in .svg or .png."),
        };
    }

    /// <param name="updates">The surfaces, with their quotes.</param>
    /// <param name="notes">Told if some do not fit on the page.</param>
    public void Save(IReadOnlyList<SurfaceUpdate> updates, TextWriter notes)
    {
        int most = updates.Select(update => update.Surface.Slices.Count).Append(2).Max();
        int columns = int.Min(most == MostColumns ? 2 : most, MostColumns), rows = 0;
        int RowsOf(SurfaceUpdate update) => (update.Surface.Slices.Count + columns - 1) / columns;
        int HeightOf(SurfaceUpdate update) => HeadingHeight + (RowsOf(update) * SmilePanel.Size.Height);

        var drawn = updates.TakeWhile((update, index) => (rows += int.Max(RowsOf(update), 1)) <= MostRows || index == 0).ToList();
        if (drawn.Count < updates.Count)
            notes.WriteLine($"{TerminalText.Safe(path)} has room for the first {drawn.Count} of {updates.Count} underlyings");

        var canvas = newCanvas(new Size(columns * SmilePanel.Size.Width, int.Max(drawn.Sum(HeightOf), 1)));
        int top = 0;
        foreach (var update in drawn)
        {
            Draw(canvas, update, top, columns);
            top += HeightOf(update);
        }

        using var file = File.Create(path);
        canvas.Save(file);
    }

    private static void Draw(ICanvas canvas, SurfaceUpdate update, int top, int columns)
    {
        var surface = update.Surface;
        string status = surface.Status.ToString().ToLowerInvariant();
        string title = $"{surface.Underlying} at {IsoInstant.Format(surface.Time)}: {status}";
        canvas.Write(title, new(16, top + 26), Anchor.Start, SmilePanel.Ink, 17);
        (string Label, Color Color)[] legend =
        [
            ($"{surface.Model} vol", SmilePanel.Curve), ("bid to ask", SmilePanel.Quoted),
            ("outlier", SmilePanel.LeftOut), ("forward", SmilePanel.Faint),
        ];
        float left = 16;
        foreach (var (label, color) in legend)
        {
            canvas.Stroke([new(left, top + 42), new(left + 14, top + 42)], color, 3);
            canvas.Write(label, new(left + 22, top + 46), Anchor.Start, SmilePanel.Faint, 11);
            left += 46 + StrokeFont.Width(label, 11);
        }

        var quotes = (update.Quotes ?? []).ToLookup(quote => quote.Contract.Expiry);
        foreach (var (index, slice) in surface.Slices.Index())
        {
            var (row, column) = int.DivRem(index, columns);
            var corner = new Point(column * SmilePanel.Size.Width, top + HeadingHeight + (row * SmilePanel.Size.Height));
            SmilePanel.Draw(canvas, corner, surface, slice, quotes[slice.Expiry]);
        }
    }
}
