using StreamPricer.Math.Calibration;
using StreamPricer.Math.Pde;
using StreamPricer.Math.Smiles.Spline;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Calibration;

public class UncertaintyTests
{
    [Theory]
    [InlineData(0.002, 41)]
    [InlineData(0.01, 41)]
    [InlineData(0.002, 11)]
    public void NoisyMarkets_TheTruthIsWithinTwoErrorsAbout95PercentOfTheTime(double halfSpread, int strikes)
    {
        List<bool> covered = [];
        for (int seed = 0; seed < 25; seed++)
        {
            var market = new KnownMarket { Noise = new Random(seed), HalfSpread = halfSpread, Strikes = (-4, 2.5, strikes) };
            var surface = market.Fit();
            covered.AddRange(
                from days in market.Days
                from strike in (market with { Strikes = (-6, 4, 41) }).StrikesOf(days)
                let section = surface.At(In(days))
                select double.Abs(section.Vol(strike) - market.TrueVol(strike, days)) <= 2 * section.VolError(strike));
        }

        Assert.InRange(covered.Average(isCovered => isCovered ? 1.0 : 0), 0.91, 0.99);
    }

    [Fact]
    public void Error_WidensWhereQuotesAreWideThinOrAbsent()
    {
        var market = new KnownMarket();
        double usual = market.Fit().At(In(30)).VolError(4000);

        Assert.True((market with { HalfSpread = 0.01 }).Fit().At(In(30)).VolError(4000) > 3 * usual);
        Assert.True((market with { Strikes = (-4, 2.5, 6) }).Fit().At(In(30)).VolError(4000) > 1.5 * usual);
        Assert.True(market.Fit().At(In(30)).VolError(market.StrikeAt(-8, 30)) > 10 * usual);
        Assert.True(market.Fit().At(In(60)).VolError(4000) > 3 * usual);
        Assert.True(market.Fit().At(In(700)).VolError(4000) > 10 * usual);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void TruncationError_IsOfTheSizeOfTheGapToThePde(int order)
    {
        var market = new KnownMarket { Days = [91], Rate = 0, Yield = 0 };
        var surface = market.Fit(settings: new() { ExpansionOrder = order });
        var slice = surface.Slices[0];
        double[] coefficients = ((SplineSmile)slice.Fitted.Smile).Coefficients.ToArray();
        double[] strikes = [.. (market with { Strikes = (-1.3, 1.3, 11) }).StrikesOf(91)];
        var curve = new Dictionary<double, double>();
        double LocalVol(double spot, double time) => curve.TryGetValue(spot, out double known) ? known : curve[spot] =
            double.Exp(coefficients.Zip(
                SplineBasis.All(double.Clamp(double.Asinh(double.Log(spot / slice.Forward) / slice.Table.Scale), -4, 3), 0))
                .Sum(pair => pair.First * pair.Second)) / double.Sqrt(slice.Years);

        var exact = DupirePde.Solve(LocalVol, slice.Forward, slice.Years, strikes, grid: new() { Strikes = 200, Steps = 30 });
        double gap = double.Sqrt(strikes.Select((strike, i) => double.Pow(exact[i].Vol.Vol - surface.At(In(91)).Vol(strike), 2)).Average());
        Assert.InRange(slice.TruncationError!.Value / gap, 0.5, 4);
    }
}
