using System.Text;
using System.Text.Json.Nodes;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;
using static StreamPricer.Host.Tests.KnownSurfaces;

namespace StreamPricer.Host.Tests.Commands;

public sealed class PriceCommandTests : IDisposable
{
    private const string Header = "underlying,expiry,strike,type";
    private const string June = "2025-06-20T20:00:00Z";
    private static readonly DateTimeOffset Noon = Instant("2025-03-20T16:00:00Z");
    private static readonly Surface Early = Flat("ACME", Noon, 0.2, June);
    private static readonly Surface Late = Flat("ACME", Noon.AddMinutes(20), 0.3, June);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Price_GivesEveryColumnWithEveryDigit()
    {
        var run = await PriceAsync($"book,{Header}\nmine,ACME,{June},105,put\n", Early);

        Assert.Equal(
            $"book,{Header},years,forward,discount,iv,price,delta,gamma,vega,theta,spotDelta,smileDelta,localVol,ivError,status,"
            + "hedgeDelta,vanna,volga,charm,rho,spotGamma,pricedExpiry,pricedStrike,pricedExercise,surfaceTime,surfaceSequence",
            run.Lines[0]);
        var row = run.Rows()[0];
        var value = Early.Value(new OptionContract(Instant(June), 105, OptionType.Put));
        var black = Black.Greeks(OptionType.Put, 100, 105, value.Years, 0.2, 0.99);
        Assert.Equal(("mine", "ok", ""), (row["book"], row["status"], row["spotDelta"]));
        Assert.Equal(
            [value.Price, value.SmileDelta, value.LocalVol, value.IvError], row.Numbers("price", "smileDelta", "localVol", "ivError"));
        Assert.All(
            new[] { black.Price, black.Delta, black.Gamma, black.Vega, black.Theta }
                .Zip(row.Numbers("price", "delta", "gamma", "vega", "theta")),
            pair => Assert.Equal(1, pair.Second / pair.First, 1e-3));
    }

    [Fact]
    public async Task Price_TimePicksTheSurfaceInForce()
    {
        string[] times = ["2025-03-20T16:21:00Z", "2025-03-20T16:00:00Z", "", "2025-03-20T16:19:59Z", "2025-03-20T15:59:59Z"];
        var rows = (await PriceAsync(
            $"{Header},time\n" + string.Concat(times.Select(t => $"ACME,{June},100,call,{t}\n")), Late, Early)).Rows();

        Assert.Equal([0.3, 0.2, 0.3, 0.2], rows.Take(4).Select(row => double.Round(row.Numbers("iv")[0], 3)));
        Assert.Equal(["ok", "ok", "ok", "stale"], rows.Take(4).Select(row => row["status"]));
        Assert.StartsWith("no surface", rows[4]["status"]);
    }

    [Theory]
    [InlineData($"ACME,{June},-5,call", "bad strike")]
    [InlineData($"ACME,{June},NaN,call", "bad strike")]
    [InlineData($"ACME,{June},100,straddle", "bad type")]
    [InlineData("ACME,soon,100,call", "bad expiry")]
    [InlineData("ACME,2025-01-17T21:00:00Z,100,call", "expired")]
    [InlineData($"OTHER,{June},100,call", "no surface")]
    [InlineData($"ACME,{June}", "no type")]
    [InlineData($"ACME,{June},1,000,call", "malformed row")]
    public async Task Price_BadRow_GetsAStatusAndTheRestGoOn(string bad, string status)
    {
        var run = await PriceAsync($"{Header}\n{bad}\nACME,{June},100,call\n", Early);

        var rows = run.Rows();
        Assert.Equal((0, "", "ok"), (run.ExitCode, rows[0]["price"], rows[1]["status"]));
        Assert.Contains(status, run.Lines[1]);
        Assert.Contains($"2 rows read, 1 used, 1 rejected\n  {status}: 1, first at line 2", run.Error.ReplaceLineEndings("\n"));
    }

    [Fact]
    public async Task Price_ListSavedByAEuropeanSpreadsheet_GivesTheCleanResult()
    {
        var clean = await PriceAsync($"{Header}\nACME,{June},102.5,call\n", Early);
        string saved = $"Positions\r\n\r\nUnderlying;Expiry;Strike;Type\r\nACME;{June};102,5;call\r\n;;;\r\n";

        var run = await Cli.PipeAsync([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(saved)], "price", Surfaces(Early), "-");

        Assert.Equal(clean.Output, run.Output);
    }

    [Fact]
    public async Task Price_ExpiryThatIsOnlyADate_IsTheSliceOfThatDayUnlessThereAreTwo()
    {
        var index = Flat("SPX", Noon, 0.2, "2025-04-11T20:00:00Z", "2025-06-20T13:30:00Z", June);

        var rows = (await PriceAsync($"{Header}\nSPX,2025-04-11,100,C\nSPX,20 Jun 2025,100,C\n", index)).Rows();

        Assert.Equal(index.Slices[0].Years, rows[0].Numbers("years")[0]);
        Assert.Equal($"ambiguous expiry: write 2025-06-20T13:30:00Z or {June}", rows[1]["status"]);
    }

    [Fact]
    public async Task Price_FormulaInAPassedColumn_StaysText()
    {
        var row = (await PriceAsync($"{Header},note,size\nACME,{June},100,call,=1+cmd,-5\n", Early)).Rows()[0];

        Assert.Equal(("'=1+cmd", "-5"), (row["note"], row["size"]));
    }

    [Fact]
    public async Task Price_ItsOwnOutput_ComesBackUnchanged()
    {
        var first = await PriceAsync($"{Header},note\nACME,{June},100,call,@desk\n", Early);

        Assert.Equal(first.Output, (await PriceAsync(first.Output, Early)).Output);
    }

    [Fact]
    public async Task Price_IndentedSurface_IsRead()
    {
        string indented = JsonNode.Parse(SurfaceJson.Serialize(Early))!.ToString();
        string options = folder.Write("options.csv", $"{Header}\nACME,{June},100,call\n");

        var run = await Cli.RunAsync("price", folder.Write("indented.json", indented), options);

        Assert.Equal((await Cli.RunAsync("price", Surfaces(Early), options)).Output, run.Output);
    }

    [Theory]
    [InlineData("", "it is empty")]
    [InlineData("time,underlying\n", "line 1 is not a surface")]
    [InlineData("{\"underlying\":\"ACME\",\"time\":\"2025-03-20T16:00:00Z\"}\n", "line 1 is not a surface")]
    [InlineData("{\"underlying\":\"ACME\",\"slices\":[{}", "truncated")]
    public async Task Price_FileThatIsNotSurfaces_IsRefused(string text, string cause)
    {
        var run = await Cli.RunAsync("price", folder.Write("s.jsonl", text), folder.Write("o.csv", $"{Header}\nACME,{June},100,call\n"));

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(cause, run.Error);
    }

    private string Surfaces(params Surface[] surfaces) => folder.Write("surfaces.jsonl", Messages(surfaces));

    private Task<Cli> PriceAsync(string options, params Surface[] surfaces) =>
        Cli.RunAsync("price", Surfaces(surfaces), folder.Write("options.csv", options));
}
