using StreamPricer.Math.American;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using static StreamPricer.Host.Tests.KnownSurfaces;

namespace StreamPricer.Host.Tests.Commands;

public sealed class RiskCommandTests : IDisposable
{
    private const string Header = "book,underlying,expiry,strike,type,exercise,qty,multiplier\n";
    private const string Options =
        "a,INDEX,30d,5000,put,european,20,100\na,index,30d,5300,call,european,-15,100\nb,INDEX,60d,ATM,call,european,3,100\n"
        + "b,STOCK,91d,110%,put,american,-50,100\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Risk_Totals_AreThoseOfPriceTimesTheUnits()
    {
        var priced = (await RunAsync("price", Options)).Rows();
        var rows = (await RunAsync("risk", Options + "c,STOCK,,,stock,,-2500,\n")).Rows().ToLookup(row => row["level"]);
        double Sum(Range lines, string name) => priced[lines].Sum(row => row.Number(name) * row.Number("qty") * 100);

        Assert.Equal([5, 4, 2, 1, 110, 55], rows.Select(level => level.Count()));
        Assert.Equal(["a", "a", "b", "b", "c"], rows["position"].Select(row => row["book"]));
        foreach (string name in "delta spotDelta smileDelta hedgeDelta gamma spotGamma vega theta rho vanna volga charm".Split(' '))
        {
            Assert.Equal(1, rows["expiry"].First().Number(name) / Sum(..2, name), 1e-12);
            Assert.Equal(1, rows["underlying"].First().Number(name) / Sum(..3, name), 1e-12);
        }

        var total = rows["total"].Single();
        Assert.Equal(Sum(.., "price") - 2500 * Simulated("STOCK").Spot!.Value, total.Number("value"), 1e-6);
        Assert.Equal(Sum(3.., "spotDelta") - 2500, rows["underlying"].Last().Number("spotDelta"), 1e-9);
        Assert.Equal(("", "ok"), (total["delta"], total["status"]));
    }

    [Fact]
    public async Task Risk_Scenarios_EqualRepricingEachRowOfPrice()
    {
        // The reference knows no events, so the American put is the index's.
        string options = Options.Replace("STOCK,91d,110%,put,american,-50", "INDEX,91d,105%,put,american,-2");
        var priced = (await RunAsync("price", options)).Rows();
        var rows = (await RunAsync("risk", options, "--by", "totalScenario", "--spot-shifts", "-20%:20%:10%", "--days", "0,7")).Rows();

        double Value(Dictionary<string, string> row, double shift, double vol, double days)
        {
            var type = Enum.Parse<OptionType>(row["type"], ignoreCase: true);
            double years = row.Number("years"), strike = row.Number("pricedStrike"), left = years - days / 365;
            double spot = row.Number("forward") * row.Number("delta") / row.Number("spotDelta");
            double rate = -double.Log(row.Number("discount")) / years, growth = double.Log(row.Number("forward") / spot) / years;
            (spot, vol) = (spot * (1 + shift), row.Number("iv") + vol);
            return 100 * row.Number("qty") * (row["exercise"] == "american"
                ? new AmericanOption(type, spot, strike, left, rate, rate - growth).Price(vol)
                : Black.Price(type, spot * double.Exp(growth * left), strike, left, vol, double.Exp(-rate * left)));
        }

        // The reference solves American exercise more finely: this allows 1e-5 of the spot on each of its 200 units.
        Assert.Equal(50, rows.Count);
        Assert.All(rows, row => Assert.Equal(
            priced.Sum(one => Value(one, row.Number("spotShift"), row.Number("volShift"), row.Number("days")) - Value(one, 0, 0, 0)),
            row.Number("profit"),
            tolerance: 10));
    }

    [Theory]
    [InlineData("x,INDEX,30d,5000,put,european,lots,100", "bad quantity", "INDEX 30,INDEX ,")]
    [InlineData("x,INDEX,30d,5000,put,european,1,", "no multiplier", "INDEX 30,INDEX ,")]
    [InlineData("x,INDEX,soon,5000,put,european,1,100", "bad expiry", "INDEX ,INDEX 30,INDEX 60,INDEX ,")]
    [InlineData("x,STOCK,0d,200,put,american,1,100", "expired", "STOCK 0,STOCK ,")]
    [InlineData("x,OTHER,30d,5,put,european,1,100", "no surface", "OTHER ,OTHER ,")]
    [InlineData("x,,30d,5,put,european,1,100", "no underlying", "INDEX 30,INDEX 60,STOCK 91,INDEX ,STOCK ,")]
    public async Task Risk_PositionThatCannotBeValued_MarksEverySumThatMayLackIt(string bad, string cause, string marked)
    {
        var run = await RunAsync("risk", $"{Options}{bad}\n");
        var rows = run.Rows();

        string Name(Dictionary<string, string> row) =>
            $"{row["underlying"]} {(row["expiry"] == "" ? "" : (Instant(row["expiry"]) - Simulated("INDEX").Time).Days)}";
        var sums = rows.Where(row => row["level"] is "expiry" or "underlying" or "total");
        Assert.Equal(marked, string.Join(',', sums.Where(IsIncomplete).Select(Name)).TrimEnd());
        Assert.All(rows.Where(row => row["level"] == "totalScenario"), row => Assert.True(IsIncomplete(row)));
        Assert.Equal((cause, ""), (rows[4]["status"].Split(':')[0], rows[4]["value"]));
        Assert.Contains($"{cause}: 1, first at line 6", run.Error);

        static bool IsIncomplete(Dictionary<string, string> row) => row["status"] == "incomplete: 1 position not valued";
    }

    [Fact]
    public async Task Risk_VolShiftPastZero_SaysSo()
    {
        var run = await RunAsync("risk", Options, "--by", "totalScenario", "--spot-shifts", "0", "--vol-shifts", "-25%");

        Assert.Equal("3 positions valued at zero vol", run.Rows().Single()["status"]);
    }

    [Theory]
    [InlineData("--spot-shifts: '5' is not a shift", "--spot-shifts", "5")]
    [InlineData("--spot-shifts: '-100%' is not a shift above", "--spot-shifts", "-100%")]
    [InlineData("--days: '-1' is not", "--days", "-1")]
    [InlineData("more than 4000 scenarios", "--days", "1:100:1")]
    [InlineData("--rule: 'sticky' is not one of sticky-strike", "--rule", "sticky")]
    [InlineData("--by: 'book' is not one of position", "--by", "book")]
    [InlineData("no header row has the columns Size", "--column", "quantity=Size")]
    public async Task Risk_BadFlag_IsRefusedWithTheCause(string cause, params string[] flags)
    {
        var run = await RunAsync("risk", Options, flags);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(cause, run.Error);
    }

    private Task<Cli> RunAsync(string command, string rows, params string[] flags)
    {
        string surfaces = folder.Write("surfaces.jsonl", Messages(Simulated("INDEX"), Simulated("STOCK")));
        return Cli.RunAsync([command, surfaces, folder.Write("positions.csv", Header + rows), .. flags]);
    }
}
