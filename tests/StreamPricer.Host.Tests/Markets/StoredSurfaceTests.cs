using System.Globalization;
using StreamPricer.Math.Time;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Markets;

public class StoredSurfaceTests
{
    private static string InRepository(string path) => Path.Combine(SharedFiles.RepositoryRoot, path);

    /// <summary>
    /// Surfaces of every model as schema 1 wrote them, with the values that they gave then. Never remake these files:
    /// knots, grids and clocks are all part of the format, and a change to one needs a new schema.
    /// </summary>
    /// <summary>The release e4092f2 wrote both files.</summary>
    [Fact]
    public async Task Schema1WithImpliedTermsAndAResponse_StillGivesTheValuesThatItGave()
    {
        string files = InRepository("tests/StreamPricer.Host.Tests/Markets/schema-1-implied");
        var priced = (await Cli.RunAsync("price", $"{files}.surfaces.jsonl", $"{files}.values.csv")).Rows();
        var stored = CsvRows.Of(await File.ReadAllTextAsync($"{files}.values.csv"));

        Assert.Equal(stored.Count, priced.Count);
        Assert.All(stored.Zip(priced).SelectMany(rows => rows.First, (rows, cell) => (Was: cell, Now: rows.Second)), each =>
        {
            if (double.TryParse(each.Was.Value, CultureInfo.InvariantCulture, out double number))
                Assert.Equal(number, each.Now.Number(each.Was.Key), 1e-6 * double.Abs(number) + 1e-12);
            else
                Assert.Equal(each.Was.Value, each.Now[each.Was.Key]);
        });
    }

    [Fact]
    public async Task Schema1_StillGivesTheValuesThatItGave()
    {
        string values = InRepository("tests/StreamPricer.Host.Tests/Markets/schema-1.values.csv");
        var priced = await Cli.RunAsync("price", InRepository("tests/StreamPricer.Host.Tests/Markets/schema-1.surfaces.jsonl"), values);
        var stored = CsvRows.Of(await File.ReadAllTextAsync(values));

        // STOCK is on the trading clock, where its local vol was given per calendar year at that very hour.
        foreach (var row in stored.Where(row => row["underlying"] == "STOCK"))
        {
            double rate = TradingTime.RateBefore(KnownSurfaces.Instant(row["expiry"]));
            row["localVol"] = (row.Number("localVol") / double.Sqrt(rate)).ToString(CultureInfo.InvariantCulture);
        }

        // These models' surfaces are degraded, which their values used to call extrapolated.
        foreach (var row in stored.Where(row => row["underlying"] is not ("SPLINE" or "SVI" or "STOCK")))
            row["status"] = "degraded";

        Assert.Equal(stored.Count, priced.Rows().Count);
        foreach (var (was, now) in stored.Zip(priced.Rows()))
        {
            foreach (var (column, text) in was)
            {
                if (double.TryParse(text, CultureInfo.InvariantCulture, out double number))
                    Assert.Equal(number, now.Number(column), Tolerance(was, column) * double.Abs(number) + 1e-12);
                else
                    Assert.Equal(text, now[column]);
            }
        }

        // This put's stored early-exercise premium spreads the event's variance over its life, where it belongs on the event's date.
        static double Tolerance(IReadOnlyDictionary<string, string> row, string column) =>
            (row["underlying"], row["exercise"], row["type"], column) switch
            {
                ("STOCK", "american", "put", "price") => 2e-4,
                ("STOCK", "american", "put", "delta" or "gamma" or "vega" or "theta" or "spotDelta" or "smileDelta") => 1e-2,
                _ => 1e-5,
            };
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

        Assert.Equal(["ok", "ok", "ok", "ok"], priced.Rows().Select(row => row["status"]));
    }
}
