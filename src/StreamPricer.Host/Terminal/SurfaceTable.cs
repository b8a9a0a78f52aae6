using Spectre.Console;
using Spectre.Console.Rendering;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Shell;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Terminal;

/// <summary>The latest surfaces as a table that fits 80 columns.</summary>
internal static class SurfaceTable
{
    private const string Blocks = "▁▂▃▄▅▆▇█";
    private const int SmilePoints = 12;
    private const int LongestName = 14;
    private const int LinesBesideRows = 8;
    private const int MostReasons = 3;

    /// <summary>A pricer that has died marks nothing stale, so the age itself must warn.</summary>
    private static readonly TimeSpan OldAge = TimeSpan.FromSeconds(30);

    public static IRenderable Of(IReadOnlyList<HeldSurface> surfaces, DateTimeOffset now, int height)
    {
        if (surfaces.Count == 0)
            return new Text("Waiting for the first surface…", Color.Grey);

        var table = new Table().Border(TableBorder.Simple);
        foreach (string heading in (string[])["Name", "Status", "30d smile"])
            table.AddColumn(new TableColumn(heading).NoWrap().Padding(0, 0, 1, 0));
        foreach (string heading in (string[])["30d vol", "Spot", "Quotes", "Inside", "Age"])
            table.AddColumn(new TableColumn(heading).NoWrap().RightAligned().Padding(0, 0, 1, 0));

        // Those in trouble come first when not all fit on the screen.
        int room = int.Max(1, height - LinesBesideRows);
        var shown = surfaces.Count <= room
            ? surfaces
            : [.. surfaces.OrderBy(held => held.Update.Surface.Status == SurfaceStatus.Ok).Take(room)];
        foreach (var held in shown)
            table.AddRow(Row(held, now));

        List<IRenderable> parts = [table];
        if (shown.Count < surfaces.Count)
            parts.Add(new Text($"and {surfaces.Count - shown.Count} more", Color.Grey));
        foreach (var surface in shown.Select(held => held.Update.Surface).Where(surface => surface.Reason is not null).Take(MostReasons))
            parts.Add(new Text(TerminalText.Safe($"{surface.Underlying}: {surface.Reason}"), ColourOf(surface.Status)));
        return new Rows(parts);
    }

    private static IRenderable[] Row(HeldSurface held, DateTimeOffset now)
    {
        var surface = held.Update.Surface;
        string name = TerminalText.Safe(surface.Underlying);
        return
        [
            new Text(name.Length > LongestName ? $"{name[..(LongestName - 1)]}…" : name, new Style(decoration: Decoration.Bold)),
            new Text(SurfaceLine.Status(held), ColourOf(surface.Status)),
            new Text(Smile(surface), Color.Orange1),
            new Text(SurfaceLine.AtmVol(held)),
            new Text(SurfaceLine.Spot(held)),
            new Text($"{surface.Fit.Quotes}"),
            new Text(SurfaceLine.Inside(held)),
            new Text(Age(now - surface.Time), now - surface.Time > OldAge ? Color.Red : Color.Default),
        ];
    }

    private static Color ColourOf(SurfaceStatus status) => status switch
    {
        SurfaceStatus.Ok => Color.Green,
        SurfaceStatus.Degraded => Color.Yellow,
        _ => Color.Red,
    };

    /// <summary>The vols from two deviations below the forward to two above, scaled to their own range.</summary>
    private static string Smile(Surface surface)
    {
        if (surface.Slices.Count == 0)
            return "";

        var section = surface.At(surface.Time + Summary.Tenor);
        double deviation = section.Vol(section.Forward) * double.Sqrt(section.Years);
        double StrikeAt(int point) => section.Forward * double.Exp(deviation * double.Lerp(-2, 2, point / (SmilePoints - 1.0)));
        double[] vols = [.. Enumerable.Range(0, SmilePoints).Select(StrikeAt).Select(section.Vol)];
        double low = vols.Min(), range = double.Max(vols.Max() - low, 0.005);
        return string.Concat(vols.Select(vol => Blocks[(int)double.Round((vol - low) / range * (Blocks.Length - 1))]));
    }

    private static string Age(TimeSpan age) => age.TotalSeconds switch
    {
        < 100 => $"{age.TotalSeconds:F1}s",
        < 6000 => $"{age.TotalMinutes:F0}m",
        < 172_800 => $"{age.TotalHours:F0}h",
        _ => $"{age.TotalDays:F0}d",
    };
}
