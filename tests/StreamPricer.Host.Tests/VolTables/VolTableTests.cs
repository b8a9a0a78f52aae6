using System.Globalization;
using System.Text;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests.VolTables;

public class VolTableTests
{
    // Each table is a vol of 25% at the strike 110, half a year out, on a forward of 100.
    [Theory]
    [InlineData("T,forward,strike,vol\n0.5,100,110,0.25")]
    [InlineData("Maturity;Forward;Strike;Implied Vol\n6M;100;110;25,0%")]
    [InlineData("days,forward,strike_over_forward,iv\n182.5,100,1.1,25")]
    [InlineData("T,spot,strike_over_spot,vol\n0.5,100,1.1,0.25")]
    [InlineData("T,spot,q,strike,vol\n0.5,102.02013400267558,4%,110,0.25")]
    [InlineData("T,forward,log_moneyness,variance,weight\n0.5,100,0.09531017980432493,0.0625,2")]
    [InlineData("T,forward,strike,total_variance\n0.5,100,110,0.03125")]
    [InlineData("expiry,forward,strike,vol\n2024-07-01T12:00Z,100,110,0.25")]
    [InlineData("Tenor,Fwd,90,100,110\n6M,100,27,26,25")]
    [InlineData("Tenor;Fwd;90%;ATM;110%\n6M;100;27,5%;26,5%;25,0%")]
    [InlineData("Days,Spot,90,100,110\n182.5,100,,0.26,0.25")]
    [InlineData("Strike,Forward,1M,3M,6M\n110,100,,,25")]
    public async Task Convert_TableOfVols_GivesTheirBlackPrices(string table)
    {
        string[] rows = await Converted.RowsAsync($"{table}\n", "--as-of", "2024-01-01T00:00Z", "--underlying", "X");

        string[] call = rows[^2].Split(',');
        Assert.Equal(["2024-01-01T00:00:00Z", "X", "2024-07-01T12:00:00Z"], call[..3]);
        Assert.Equal(Black.Price(OptionType.Call, 100, 110, 0.5, 0.25), double.Parse(call[5], CultureInfo.InvariantCulture), 1e-10);
    }

    [Fact]
    public async Task Convert_VolsThatMayBeInPercent_AreSettledByAFlag()
    {
        const string Table = "T,forward,strike,vol\n1,100,100,3\n";

        Assert.Contains("--vol-unit percent", await Converted.RefusalAsync(Table));
        Assert.Equal(await Converted.RowsAsync(Table.Replace(",3", ",0.03")), await Converted.RowsAsync(Table, "--vol-unit", "percent"));
        Assert.Equal(await Converted.RowsAsync(Table.Replace(",3", ",300%")), await Converted.RowsAsync(Table, "--vol-unit", "decimal"));
    }

    [Theory]
    [InlineData("T,forward,strike,vol\n1,100,90,0.2\n1,101,100,0.2", "forward differs: 1, first at line 3")]
    [InlineData("T,spot,r,strike,vol\n1,100,5,90,0.2", "bad rate")]
    [InlineData("T,forward,strike,vol\n0,100,90,0.2", "bad years")]
    [InlineData("T,strike,vol\n1,90,0.2", "forward or spot")]
    public async Task Convert_VolsThatCannotBePlaced_AreRefusedWithTheCause(string table, string cause) =>
        Assert.Contains(cause, (await Converted.OfAsync($"{table}\n")).Error);

    [Fact]
    public async Task Fit_TableOfVols_FollowsThemOnTheirOwnForward()
    {
        static double Smile(double strike) => 0.2 - (0.1 * double.Log(strike / 100)) + (0.3 * double.Pow(double.Log(strike / 100), 2));
        double[] strikes = [.. Enumerable.Range(0, 13).Select(i => 70.0 + (5 * i))];
        string table = "T,spot,r,q,strike,vol\n"
            + string.Concat(strikes.Select(k => FormattableString.Invariant($"1,100,0.05,0.02,{k},{Smile(k)}\n")));

        var surface = SurfaceJson.Parse((await Cli.PipeAsync(Encoding.UTF8.GetBytes(table), "fit", "-", "--json")).Output);

        var section = surface.At(surface.Time.AddDays(365));
        Assert.Equal((100 * double.Exp(0.05 - 0.02), double.Exp(-0.05)), (section.Forward, section.Discount));
        Assert.All(strikes, strike => Assert.Equal(Smile(strike), section.Vol(strike), 2e-4));
    }
}
