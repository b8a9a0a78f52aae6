using System.Drawing;
using System.Globalization;
using System.Security;
using System.Text;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Reports.Drawing;

/// <summary>Draws to SVG.</summary>
internal sealed class SvgCanvas(Size page) : ICanvas
{
    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;

    private readonly StringBuilder body = new();
    private (Color Color, float Width)? openPath;

    public void Stroke(ReadOnlySpan<PointF> points, Color color, float width)
    {
        // Thousands of bars in one pen make one element.
        if (openPath != (color, width))
        {
            ClosePath();
            body.Append(Plain, $"<path fill=\"none\" stroke=\"{Hex(color)}\" stroke-width=\"{width}\" d=\"");
            openPath = (color, width);
        }

        for (int i = 0; i < points.Length; i++)
            body.Append(Plain, $"{(i == 0 ? 'M' : 'L')}{points[i].X:0.#} {points[i].Y:0.#}");
    }

    public void Write(string text, PointF at, Anchor anchor, Color color, float size)
    {
        ClosePath();
        string safe = SecurityElement.Escape(TerminalText.Safe(text).Replace('\uFFFE', '?').Replace('\uFFFF', '?'));
        body.Append(Plain, $"<text x=\"{at.X:0.#}\" y=\"{at.Y:0.#}\" text-anchor=\"{anchor.ToString().ToLowerInvariant()}\" ")
            .Append(Plain, $"fill=\"{Hex(color)}\" font-size=\"{size}\">{safe}</text>\n");
    }

    public void Save(Stream to)
    {
        ClosePath();
        var (width, height) = (page.Width, page.Height);
        to.Write(Encoding.UTF8.GetBytes(
            $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" "
            + "font-family=\"system-ui, sans-serif\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
            + $"<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n"));
    }

    private static string Hex(Color color) => $"#{color.R:x2}{color.G:x2}{color.B:x2}";

    private void ClosePath()
    {
        if (openPath is not null)
            body.Append("\"/>\n");
        openPath = null;
    }
}
