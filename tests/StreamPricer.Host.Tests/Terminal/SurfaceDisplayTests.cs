using System.Text;
using Spectre.Console;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Terminal;
using StreamPricer.Host.Tests.Http;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests.Terminal;

public class SurfaceDisplayTests
{
    [Fact]
    public async Task Pipe_GetsPlainLines_WithNoEscapeFromAName()
    {
        var hub = new SurfaceHub();
        var update = TestSite.Update();
        hub.OnSurface(update with { Surface = update.Surface.WithStatus(SurfaceStatus.Stale, "quiet \e[2J") });
        using var output = new MemoryStream();
        using var display = new SurfaceDisplay(new StandardStreams(Stream.Null, output, TextWriter.Null), hub);
        using var stop = new CancellationTokenSource();

        await display.ShowAsync(Task.CompletedTask, stop);

        Assert.Matches(
            @"^2025-03-03T15:00:00Z +INDEX +stale +spot +5200\.1\d +30d vol +1[45]\.\d\d% +expiries +4"
                + @" +inside \d+/\d+ +\(quiet [^\e]+\)\n$",
            Encoding.UTF8.GetString(output.ToArray()));
    }

    [Fact]
    public void Table_OnASmallScreen_FitsItAndShowsTroubleFirst()
    {
        var update = TestSite.Update("[red]A/B");
        var stale = update with { Surface = update.Surface.WithStatus(SurfaceStatus.Stale, "no quotes") };
        HeldSurface[] surfaces = [.. Enumerable.Repeat(update, 50).Append(stale).Select(one => new HeldSurface(one, TestSite.Start))];
        using var text = new StringWriter { NewLine = "\n" };
        var console = AnsiConsole.Create(
            new() { Out = new AnsiConsoleOutput(text), Ansi = AnsiSupport.No, Enrichment = new() { UseDefaultEnrichers = false } });
        console.Profile.Width = 80;

        console.Write(SurfaceTable.Of(surfaces, TestSite.Start.AddSeconds(45), height: 24));

        string[] lines = text.ToString().TrimEnd().Split('\n');
        Assert.InRange(lines.Length, 15, 23);
        Assert.Matches(@"\[red\]A/B +stale +█.*▁.* 1[45]\.\d\d% +5200\.1\d .* 45\.0s", lines.First(line => line.Contains("A/B")));
        Assert.Contains("and 35 more", text.ToString());
    }
}
