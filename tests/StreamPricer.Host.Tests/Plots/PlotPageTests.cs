using System.Xml.Linq;
using SkiaSharp;
using StreamPricer.Host.Plots;

namespace StreamPricer.Host.Tests.Plots;

public sealed class PlotPageTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Svg_HasTitledAxesAndTheChosenExpiries_AndKeepsTheNameAsText()
    {
        await FitAsync("<b>&", "--plot", folder.PathOf("smiles.svg"), "--plot-expiries", "2025-06-20,6m");

        var elements = XDocument.Load(folder.PathOf("smiles.svg")).Descendants().ToList();
        string[] texts = [.. elements.Where(element => element.Name.LocalName == "text").Select(element => element.Value.Trim())];
        Assert.StartsWith("<b>& at 2025", texts[0]);
        Assert.Equal(["2025-06-20", "2025-09-19"], texts.Where(text => text.Contains(" UTC, ")).Select(text => text[..10]));
        Assert.Empty(((string[])["Term structure", "Days to expiry", "Implied vol (%)", "Less fit (pts)", "Strike"]).Except(texts));

        // Five bars in each smile and in its residuals, and the butterfly's line with its legend.
        Assert.InRange(elements.Count(element => (string?)element.Attribute("stroke") == Look.Quoted.ToHex()), 2 * 2 * 5, 2 * 2 * 5 + 5);
    }

    [Fact]
    public async Task Png_HasQuotesAndTextInOurOwnFont()
    {
        await FitAsync("ACME", "--plot", folder.PathOf("smiles.png"));

        using var image = SKBitmap.Decode(folder.PathOf("smiles.png"));
        Assert.InRange(image.Pixels.Count(pixel => pixel == Look.Quoted.ToSKColor()), 300, image.Width * image.Height / 4);
        Assert.True(image.Pixels[..(30 * image.Width)].Count(pixel => pixel.Red < 100) > 200, "the heading has ink");
        Assert.Same(Look.Typeface, ScottPlot.Fonts.GetTypeface(ScottPlot.Fonts.Default, bold: true, italic: false));
    }

    [Theory]
    [InlineData("2025-06-21", "no fitted expiry is on 2025-06-21")]
    [InlineData("June", "'June' is not a date")]
    public async Task Expiry_ThatIsNone_IsRefused(string expiry, string cause)
    {
        var run = await FitAsync("ACME", "--plot", folder.PathOf("smiles.png"), "--plot-expiries", expiry);

        Assert.Equal((2, false), (run.ExitCode, File.Exists(folder.PathOf("smiles.png"))));
        Assert.Contains(cause, run.Error);
    }

    private Task<Cli> FitAsync(string name, params string[] flags)
    {
        var rows = from expiry in (string[])["2025-04-17", "2025-06-20", "2025-09-19"]
                   from strike in Enumerable.Range(0, 5).Select(i => 90 + 5 * i)
                   select $"2025-03-20T16:00:00Z,{name},{expiry}T20:00:00Z,100,{strike},0.24,0.26\n";
        string vols = folder.Write("vols.csv", "time,underlying,expiry,forward,strike,bidVol,askVol\n" + string.Concat(rows));
        return Cli.RunAsync(["fit", vols, .. flags]);
    }
}
