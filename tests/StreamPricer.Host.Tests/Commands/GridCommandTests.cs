using System.IO.Pipelines;
using System.Text;
using StreamPricer.Host.Commands;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tests.Http;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;
using static StreamPricer.Host.Tests.KnownSurfaces;

namespace StreamPricer.Host.Tests.Commands;

public sealed class GridCommandTests : IDisposable
{
    private const string June = "2025-06-20T20:00:00Z";
    private static readonly DateTimeOffset Noon = Instant("2025-03-20T16:00:00Z");
    private static readonly Surface Early = Flat("ACME", Noon, 0.2, June), Late = Flat("ACME", Noon.AddMinutes(20), 0.3, June);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public Task Grid_AtItsOwnDeltas_AgreesWithPrice() => AssertAgreesWithPriceAsync(Messages(Simulated("INDEX"), Simulated("CRYPTO")));

    [SharedTheory]
    [InlineData("spx-2019-05-13")]
    [InlineData("tsla-2024-07-15")]
    public async Task Grid_OfARealChain_AgreesWithPrice(string file) =>
        await AssertAgreesWithPriceAsync((await Cli.RunAsync("fit", SharedFiles.PathOf($"market/quotes/{file}.csv"), "--json")).Output);

    [Fact]
    public async Task Grid_OfATape_HasARowForEachSurfaceAndTenor()
    {
        var empty = Flat("VOID", Noon, 0.2);
        var run = await GridAsync([Early, empty, Late], "--tenors", "30d,1y", "--deltas", "25", "--quantiles", "50");

        Assert.Equal(
            "time,underlying,days,forward,status,atmVol,put25,call25,riskReversal25,butterfly25,varianceVol,exEventVol,quantile50,"
            + "expiry,discount,sequence",
            run.Lines[0]);
        var rows = run.Rows();
        Assert.Equal(["30", "365", "30", "365", "30", "365"], rows.Select(row => row["days"]));
        Assert.All(rows[4].Numbers("atmVol", "put25", "varianceVol", "exEventVol"), vol => Assert.Equal(0.3, vol, 1e-3));
        Assert.Equal(100 * double.Exp(-0.02), rows[1].Number("quantile50"), 0.02);
        Assert.Equal(("", "the surface is empty"), (rows[2]["atmVol"], rows[2]["status"].Split(':')[0]));
    }

    [Theory]
    [InlineData("2025-03-20 12:01", 0.2, "ok")]
    [InlineData("2025-03-20 12:19", 0.2, "stale")]
    [InlineData("2025-03-20T16:20:00Z", 0.3, "ok")]
    public async Task Grid_AtATime_IsTheSurfaceInForce(string time, double vol, string status)
    {
        var run = await GridAsync(
            [Early, Late], "--tenors", "listed", "--deltas", "25", "--time", time, "--zone", "America/New_York", "--underlying", "acme");

        var row = Assert.Single(run.Rows());
        Assert.Equal((vol, status, June), (double.Round(row.Number("atmVol"), 3), row["status"], row["expiry"]));
    }

    [Fact]
    public async Task Grid_ByStrike_GivesADistributionWhoseMeanIsTheForward()
    {
        var rows = (await GridAsync([Simulated("INDEX")], "--tenors", "60", "--strikes", "auto")).Rows();
        var chosen = (await GridAsync([Simulated("INDEX")], "--tenors", "60", "--strikes", "5000,90%:100%:5%,25dp")).Rows();

        double Sum(Func<double, double> of) => rows.Zip(rows.Skip(1), (a, b) => (b.Number("strike") - a.Number("strike"))
            * (a.Number("density") * of(a.Number("strike")) + b.Number("density") * of(b.Number("strike"))) / 2).Sum();
        Assert.Equal(rows[^1].Number("probability") - rows[0].Number("probability"), Sum(_ => 1), 3e-3);
        Assert.Equal(1, Sum(strike => strike) / Sum(_ => 1) / rows[0].Number("forward"), 5e-4);
        Assert.Equal([0.9, 0.95, 1], chosen[1..4].Select(row => double.Round(row.Number("moneyness"), 12)));
        Assert.Equal((5000, 0.75), (chosen[0].Number("strike"), double.Round(chosen[4].Number("callDelta"), 9)));
    }

    [Fact]
    public async Task Grid_OnAPipe_AnswersEachSurfaceBeforeTheNextComes()
    {
        Pipe input = new(), output = new();
        var streams = new StandardStreams(input.Reader.AsStream(), output.Writer.AsStream(), TextWriter.Null);
        var running = Task.Run(() => CommandLine.RunAsync(["grid", "-", "--tenors", "30d"], streams));
        using var lines = new StreamReader(output.Reader.AsStream());
        Task<string?> NextAsync() => lines.ReadLineAsync().WaitAsync(TestSite.Patience);

        await input.Writer.WriteAsync(Encoding.UTF8.GetBytes(Messages(Early)));
        Assert.StartsWith("time,", await NextAsync());
        Assert.StartsWith("2025-03-20T16:00:00Z,ACME,30,", await NextAsync());
        await input.Writer.WriteAsync(Encoding.UTF8.GetBytes(Messages(Late)));
        Assert.StartsWith("2025-03-20T16:20:00Z,ACME,30,", await NextAsync());
        await input.Writer.CompleteAsync();
        Assert.Equal(0, await running);
    }

    [Theory]
    [InlineData("--tenors: 'soon' is not a tenor", "--tenors", "30d,soon")]
    [InlineData("--tenors: '0d' is not a tenor above zero", "--tenors", "0d")]
    [InlineData("--tenors: '1d:2m:1d' is not a rising range", "--tenors", "1d:2m:1d")]
    [InlineData("--tenors: it has more than 4000 items", "--tenors", "1d:99999999d:1d")]
    [InlineData("--deltas: '0.25' is not a percentage", "--deltas", "0.25")]
    [InlineData("--deltas: it does not go with --strikes", "--deltas", "25", "--strikes", "ATM")]
    [InlineData("--time: '2025-03-20' is not a date and time", "--time", "2025-03-20")]
    [InlineData("no surface for ACME by 2025-03-19T10:00:00Z", "--time", "2025-03-19 10:00")]
    [InlineData("no surface for 'SPX', only for ACME", "--underlying", "SPX")]
    public async Task Grid_BadFlag_IsRefusedWithTheCause(string cause, params string[] flags)
    {
        var run = await GridAsync([Early], flags);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(cause, run.Error);
    }

    [Fact]
    public async Task Grid_LineThatIsNoSurface_IsNamedAfterTheRowsBeforeIt()
    {
        var run = await Cli.PipeAsync(Encoding.UTF8.GetBytes(Messages(Early) + "{\"bid\":1}\n"), "grid", "-", "--tenors", "30d");

        Assert.Equal((2, 2), (run.ExitCode, run.Lines.Length));
        Assert.Contains("line 2 is not a surface", run.Error);
    }

    /// <summary>Each vol's strike is worked out here from Black's d1, so that <c>price</c> is asked for a plain level.</summary>
    private async Task AssertAgreesWithPriceAsync(string messages)
    {
        string surfaces = folder.Write("surfaces.jsonl", messages);
        var points = (
            from row in (await Cli.RunAsync("grid", surfaces, "--tenors", "1d,30d,93d,5y", "--deltas", "1,10,25")).Rows()
            from delta in new[] { 1, 10, 25 }
            from side in new[] { (Type: "put", Sign: -1), (Type: "call", Sign: 1) }
            let vol = row.Number($"{side.Type}{delta}")
            let deviation = vol * double.Sqrt(row.Number("days") / 365)
            let d1 = side.Sign * MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, delta / 100.0)
            let strike = row.Number("forward") * double.Exp(deviation * (deviation / 2 - d1))
            select (Line: FormattableString.Invariant($"{row["underlying"]},{row["expiry"]},{strike},{side.Type}\n"), vol)).ToList();

        string options = folder.Write("options.csv", "underlying,expiry,strike,type\n" + string.Concat(points.Select(point => point.Line)));
        var priced = (await Cli.RunAsync("price", surfaces, options)).Rows();

        Assert.NotEmpty(points);
        Assert.Equal(points.Select(point => point.vol), priced.Select(row => row.Number("iv")), (a, b) => double.Abs(a - b) < 1e-9);
    }

    private Task<Cli> GridAsync(Surface[] surfaces, params string[] flags) =>
        Cli.RunAsync(["grid", folder.Write("surfaces.jsonl", Messages(surfaces)), .. flags]);
}
