using StreamPricer.Host.Formats;
using StreamPricer.Host.Simulation;
using StreamPricer.Host.Tests.Rig;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests.Commands;

public sealed class HistoryOptionTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string past, present;

    public HistoryOptionTests()
    {
        var market = new SimulatedMarket(Market.Open, new MarketOptions { Underlyings = 1, Expiries = 3, Strikes = 12 });
        using var early = TapeWriter.Create(past = folder.PathOf("past.csv.gz"));
        using var late = TapeWriter.Create(present = folder.PathOf("present.csv"));
        foreach (var quote in market.Tape(TimeSpan.FromMinutes(30), TimeSpan.FromMinutes(1)))
            (quote.Time < Market.Open.AddMinutes(20) ? early : late).Write(quote);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task TapeOrItsSurfaces_SeedTheSameMemory()
    {
        string surfaces = folder.Write("past.jsonl", (await Cli.RunAsync("replay", past, "--every", "1m")).Output);

        var blind = await Cli.RunAsync("replay", present, "--every", "1m");
        var fromTape = await Cli.RunAsync("replay", present, "--every", "1m", "--history", past);
        var fromSurfaces = await Cli.RunAsync("replay", present, "--every", "1m", "--history", surfaces, "--history", surfaces);

        Assert.Equal(0, MovesOf(blind.Lines[0]));
        Assert.InRange(MovesOf(fromTape.Lines[0]), 2, 4);
        Assert.Equal(fromTape.Output, fromSurfaces.Output);
        Assert.Contains("past.jsonl: learnt from 20 surfaces\n", fromSurfaces.Error, StringComparison.Ordinal);
        Assert.Contains("learnt from 0 surfaces; passed over 20", fromSurfaces.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Fit_SeesOneBookUnlessItIsGivenAHistory()
    {
        Assert.Equal(0, MovesOf((await Cli.RunAsync("fit", past, present, "--json")).Output));
        Assert.InRange(MovesOf((await Cli.RunAsync("fit", present, "--json", "--history", past)).Output), 3, 5);
    }

    [Theory]
    [InlineData("""{"schema":1,"slices":[]}""", "bad: line 1 is not a surface: the surface's 'model' is missing")]
    [InlineData("to,do\nmilk,eggs\n", "bad: ")]
    public async Task FileOfSomethingElse_IsRefusedByName(string text, string complaint)
    {
        var run = await Cli.RunAsync("replay", present, "--history", folder.Write("bad", text));

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(complaint, run.Error, StringComparison.Ordinal);
    }

    private static double MovesOf(string message) => SurfaceJson.Parse(message).Response.Moves;
}
