using System.Text;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using static StreamPricer.Host.Tests.KnownSurfaces;

namespace StreamPricer.Host.Tests.Commands;

/// <summary>What people type into <c>price</c>.</summary>
public sealed class PriceInputTests : IDisposable
{
    private const string Header = "underlying,expiry,strike,type", Morning = "2025-06-20T13:30:00Z", Afternoon = "2025-06-20T20:00:00Z";
    private static readonly Surface Spx = Flat("SPX", Instant("2025-03-20T16:00:00Z"), 0.2, Morning, Afternoon);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("Option Symbol\nSPXW  250620P00095000", Afternoon)]
    [InlineData("ticker\nSPX250620P00095000", Morning)]
    [InlineData($"{Header}\nspxw,2025-06-20,95,put", Afternoon)]
    [InlineData($"{Header}\n^SPX,{Morning},95,put", Morning)]
    [InlineData("root,Expiration Date,Strike Price,Put/Call\nSPX,06/20/2025,95,P", Morning)]
    [InlineData("symbol,expiration,k,right\n$SPX.X,2025-06-20 16:00,95,P", Afternoon)]
    [InlineData($"{Header},symbol\nSPX,2025-06-20,95,put,SPXW250620C00120000", Afternoon)]
    [InlineData($"End,Lvl,type\n{Morning},95,put", Morning, "--column", "expiry=End", "--column", "strike=Lvl", "--underlying", "SPX")]
    public async Task Option_HoweverItIsNamed_IsTheSame(string table, string settles, params string[] flags)
    {
        var row = Assert.Single((await PriceAsync(table, flags)).Rows());

        Assert.Equal(Spx.Value(new(Instant(settles), 95, OptionType.Put)).Price, row.Number("price"));
        Assert.Equal(
            [settles, "95", "2025-03-20T16:00:00Z", "1"],
            [row["pricedExpiry"], row["pricedStrike"], row["surfaceTime"], row["surfaceSequence"]]);
    }

    [Fact]
    public async Task Strike_AsAShareOrADelta_IsResolvedAndEchoedAsTyped()
    {
        string[] strikes = ["95%", "97,5 %", "ATM", "95% spot", "25d", "-10 Delta"];
        string table = "underlying;expiry;strike;type;fee\n" + string.Concat(strikes.Select(strike => $"INDEX;30d;{strike};put;0,5\n"));
        var rows = (await PriceAsync(table)).Rows();

        var (forward, spot) = (rows[0].Number("forward"), Simulated("INDEX").Spot!.Value);
        Assert.Equal([0.95 * forward, 0.975 * forward, forward, 0.95 * spot], rows.Take(4).Select(row => row.Number("pricedStrike")));
        Assert.Equal([-0.25, -0.1], rows.Skip(4).Select(row => double.Round(row.Number("delta") / row.Number("discount"), 9)));
        Assert.Equal(strikes, rows.Select(row => row["strike"].TrimStart('\'')));
    }

    [Theory]
    [InlineData("36h", 1.5)]
    [InlineData("30D", 30)]
    [InlineData("2w", 14)]
    [InlineData("3M", 92)]
    [InlineData("1.5y", 547.5)]
    public async Task Tenor_CountsFromTheSurfacesTime(string tenor, double days) =>
        Assert.Equal(days / 365, (await PriceAsync($"{Header}\nSPX,{tenor},100,call")).Rows()[0].Number("years"), 1e-14);

    [Fact]
    public async Task Exercise_UnderAnyNameIsHonoured_AndItsAbsenceIsNoted()
    {
        const string Put = "STOCK,6m,130%,put";
        var (styled, silent) = (await PriceAsync($"{Header},style\n{Put},A"), await PriceAsync($"{Header}\n{Put}"));
        var flagged = await PriceAsync($"{Header}\n{Put}", "--exercise", "american");

        Assert.True(styled.Rows()[0].Number("price") > silent.Rows()[0].Number("price") + 0.1);
        Assert.Equal(styled.Rows()[0]["price"], flagged.Rows()[0]["price"]);
        Assert.Equal([false, true, false], new[] { styled, silent, flagged }.Select(run => run.Error.Contains("quotes are American")));
    }

    [Fact]
    public async Task Columns_ThatAreNotInputs_AreNotedAndChangeNothing()
    {
        var run = await PriceAsync($"{Header},spot,iv,timestamp,premium\nSPX,30d,100,call,50,0.9,2020-01-01T00:00:00Z,3.25");

        Assert.Equal(0.2, run.Rows()[0].Number("iv"), 1e-3);
        Assert.Contains("not on its spot, iv", run.Error);
        Assert.Contains("--column time=timestamp", run.Error);
    }

    [Theory]
    [InlineData("SPX,30d,0.25d,put,,", "bad strike: '0.25d'")]
    [InlineData("SPX,30d,25dc,put,,", "bad strike: '25dc' is not a put's delta")]
    [InlineData("SPX,30d,95% spot,put,,", "bad strike: the surface has no spot")]
    [InlineData("SPX,1.5m,100,put,,", "bad expiry: '1.5m'")]
    [InlineData("SPX,0d,ATM,put,,", "expired")]
    [InlineData("SPX,30d,100,put,31d,", "bad from: it is not before the expiry")]
    [InlineData("SPX,30d,100,put,2025-03-20T15:00:00Z,", "bad from: it is before the surface's time")]
    [InlineData("SPX,30d,100,put,soon,", "bad from: 'soon'")]
    [InlineData(",,,,,SPXW2506", "bad symbol: 'SPXW2506'")]
    [InlineData("STOCK,,,,,STOCK1250620P00095000", "adjusted contract")]
    public async Task BadRow_IsNamedWithItsCause(string row, string cause)
    {
        var run = await PriceAsync($"{Header},from,optionSymbol\nSPX,30d,100,put,29d,\n{row}");

        Assert.StartsWith(cause, run.Rows()[1]["status"]);
        Assert.Equal(("", ""), (run.Rows()[1]["price"], run.Rows()[1]["localVol"]));
        Assert.Contains($"{cause.Split(':')[0]}: 1, first at line 3", run.Error);
    }

    private Task<Cli> PriceAsync(string table, params string[] flags) => Cli.PipeAsync(
        Encoding.UTF8.GetBytes(table + "\n"),
        ["price", folder.Write("surfaces.jsonl", Messages(Spx, Simulated("INDEX"), Simulated("STOCK"))), "-", .. flags]);
}
