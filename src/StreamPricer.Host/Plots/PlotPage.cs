using System.Text;
using ScottPlot;
using SkiaSharp;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Shell;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Plots;

/// <summary>A page with each surface's term structure and a panel for each chosen expiry, as SVG or PNG.</summary>
internal sealed class PlotPage
{
    private const int MostColumns = 4, MostRows = 50;
    private const int Width = 440, HeadingHeight = 56, TermHeight = 280, SmileHeight = 230, ResidualHeight = 130;

    private readonly string path;
    private readonly bool isSvg;
    private readonly Func<Surface, IReadOnlyList<Slice>> choose;

    /// <param name="path">The file.</param>
    /// <param name="choose">The slices of a surface that get a panel.</param>
    /// <exception cref="BadInputException">The file's extension names no format.</exception>
    public PlotPage(string path, Func<Surface, IReadOnlyList<Slice>> choose)
    {
        (this.path, this.choose) = (path, choose);
        isSvg = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".svg" => true,
            ".png" => false,
            _ => throw new BadInputException($"--plot: the name {TerminalText.Safe(path)} must end in .svg or .png."),
        };
    }

    /// <param name="updates">The surfaces, with their quotes.</param>
    /// <param name="notes">Told if some do not fit on the page.</param>
    public void Save(IReadOnlyList<SurfaceUpdate> updates, TextWriter notes)
    {
        int most = updates.Select(update => choose(update.Surface).Count).Append(2).Max();
        int columns = int.Min(most == MostColumns ? 2 : most, MostColumns), rows = 0;
        int RowsOf(SurfaceUpdate update) => (choose(update.Surface).Count + columns - 1) / columns;
        int HeightOf(SurfaceUpdate update) =>
            HeadingHeight + (update.Surface.Slices.Count > 0 ? TermHeight : 0) + RowsOf(update) * (SmileHeight + ResidualHeight);

        var drawn = updates.TakeWhile((update, index) => (rows += 1 + RowsOf(update)) <= MostRows || index == 0).ToList();
        if (drawn.Count < updates.Count)
            notes.WriteLine($"{TerminalText.Safe(path)} has room for the first {drawn.Count} of {updates.Count} underlyings");

        try
        {
            Write(columns * Width, int.Max(drawn.Sum(HeightOf), 1), canvas =>
            {
                canvas.DrawColor(SKColors.White);
                int top = 0;
                foreach (var update in drawn)
                {
                    Draw(canvas, update, top, columns);
                    top += HeightOf(update);
                }
            });
        }
        catch (TypeInitializationException failure) when (failure.GetBaseException() is DllNotFoundException)
        {
            throw new CommandFailedException("--plot: the drawing library, Skia, is not built for this platform.", failure);
        }
    }

    private static void Render(SKCanvas canvas, Plot plot, float left, float top, float width, float height)
    {
        using (plot)
        using (new SKAutoCanvasRestore(canvas))
        {
            canvas.Translate(left, top);
            plot.RenderManager.ClearCanvasBeforeEachRender = false;

            // A plot's first render draws it twice, and an SVG would keep both.
            using var nowhere = new SKNoDrawCanvas((int)width, (int)height);
            plot.Render(nowhere, new PixelRect(0, width, height, 0));
            plot.Render(canvas, new PixelRect(0, width, height, 0));
        }
    }

    private static void DrawHeading(SKCanvas canvas, Surface surface, int top)
    {
        // A name in a script that our font lacks takes one of the system's, if there is one.
        string title =
            $"{TerminalText.Safe(surface.Underlying)} at {IsoInstant.Format(surface.Time)}: {SurfaceJson.NameOf(surface.Status)}";
        int lacking = title.EnumerateRunes().Select(rune => rune.Value).FirstOrDefault(rune => !Look.Typeface.ContainsGlyph(rune));
        using var large = new SKFont((lacking == 0 ? null : SKFontManager.Default.MatchCharacter(lacking)) ?? Look.Typeface, 17);
        using var small = new SKFont(Look.Typeface, 11);
        using var paint = new SKPaint { Color = Look.Ink.ToSKColor(), IsAntialias = true };
        canvas.DrawText(title, 16, top + 26, large, paint);
        (string Label, Color Color)[] legend =
            [($"{surface.Model} vol", Look.Curve), ("bid to ask", Look.Quoted), ("outlier", Look.LeftOut), ("forward", Look.Faint)];
        float left = 16;
        foreach (var (label, color) in legend)
        {
            paint.Color = color.ToSKColor();
            canvas.DrawRect(left, top + 41, 14, 3, paint);
            paint.Color = Look.Faint.ToSKColor();
            canvas.DrawText(label, left + 22, top + 46, small, paint);
            left += 46 + small.MeasureText(label);
        }
    }

    private void Write(int width, int height, Action<SKCanvas> draw)
    {
        if (isSvg)
        {
            using var text = new MemoryStream();
            using (var page = SKSvgCanvas.Create(new SKRect(0, 0, width, height), text))
                draw(page);

            // A viewer that lacks our font would otherwise fall back on a serif one.
            string family = $"font-family=\"{Look.Typeface.FamilyName}";
            File.WriteAllText(path, Encoding.UTF8.GetString(text.ToArray()).Replace(family, $"{family}, Arial, sans-serif"));
            return;
        }

        using var file = File.Create(path);
        using var pixels = new SKBitmap(width, height);
        using var canvas = new SKCanvas(pixels);
        draw(canvas);
        pixels.Encode(file, SKEncodedImageFormat.Png, 100);
    }

    private void Draw(SKCanvas canvas, SurfaceUpdate update, int top, int columns)
    {
        var surface = update.Surface;
        DrawHeading(canvas, surface, top);
        if (surface.Slices.Count == 0)
            return;

        float half = columns * Width / 2f;
        Render(canvas, TermPanel.Vols(surface), 0, top + HeadingHeight, half, TermHeight);
        Render(canvas, TermPanel.Skews(surface), half, top + HeadingHeight, half, TermHeight);
        var quotes = (update.Quotes ?? []).ToLookup(quote => quote.Contract.Expiry);
        foreach (var (index, slice) in choose(surface).Index())
        {
            var (row, column) = int.DivRem(index, columns);
            var panel = new SmilePanel(surface, slice, quotes[slice.Expiry]);
            int y = top + HeadingHeight + TermHeight + row * (SmileHeight + ResidualHeight);
            Render(canvas, panel.Smile(), column * Width, y, Width, SmileHeight);
            Render(canvas, panel.Residuals(), column * Width, y + SmileHeight, Width, ResidualHeight);
        }
    }
}
