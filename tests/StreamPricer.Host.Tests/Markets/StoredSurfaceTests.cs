using System.Globalization;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Markets;

public class StoredSurfaceTests
{
    private static string InRepository(string path) => Path.Combine(SharedFiles.RepositoryRoot, path);

    /// <summary>
    /// Surfaces of every model as schema 1 wrote them, with the values that they gave then. Never remake these files:
    /// knots, grids and clocks are all part of the format, and a change to one needs a new schema.
    /// </summary>
    [Fact]
    public async Task Schema1_StillGivesTheValuesThatItGave()
    {
        string values = InRepository("tests/StreamPricer.Host.Tests/Markets/schema-1.values.csv");
        var priced = await Cli.RunAsync("price", InRepository("tests/StreamPricer.Host.Tests/Markets/schema-1.surfaces.jsonl"), values);
        string[] stored = await File.ReadAllLinesAsync(values);

        Assert.Equal(stored.Length, priced.Lines.Length);
        foreach (var (was, now) in stored.Zip(priced.Lines).SelectMany(pair => pair.First.Split(',').Zip(pair.Second.Split(','))))
        {
            if (double.TryParse(was, CultureInfo.InvariantCulture, out double number))
                Assert.Equal(number, double.Parse(now, CultureInfo.InvariantCulture), 1e-5 * double.Abs(number) + 1e-12);
            else
                Assert.Equal(was, now);
        }
    }

    [Fact]
    public async Task CommandsPage_FromATapeToPrices_ValuesEveryRow()
    {
        using var folder = new ScratchFolder();
        string[][] commands = [.. File.ReadLines(InRepository("docs/commands.md"))
            .Where(line => line.StartsWith("streampricer ", StringComparison.Ordinal) && line.Contains("surfaces.jsonl"))
            .Select(line => line.Split(' ').Skip(1).TakeWhile(word => word != ">").Select(Located).ToArray())];
        string Located(string word) => word == "surfaces.jsonl" ? folder.PathOf(word) : word.Contains('/') ? InRepository(word) : word;

        folder.Write("surfaces.jsonl", (await Cli.RunAsync(commands[0])).Output);
        var priced = await Cli.RunAsync(commands[1]);

        Assert.Equal(["status", "ok", "ok", "ok", "ok"], priced.Lines.Select(line => line.Split(',')[Array.IndexOf(priced.Lines[0].Split(','), "status")]));
    }
}
