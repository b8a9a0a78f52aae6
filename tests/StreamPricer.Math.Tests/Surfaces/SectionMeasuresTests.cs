using MathNet.Numerics.Integration;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Tests.Calibration;
using StreamPricer.SharedData;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Surfaces;

public class SectionMeasuresTests
{
    private static readonly Surface Skewed = new KnownMarket().Fit();

    [Theory]
    [InlineData(0.1, 0.25)]
    [InlineData(30, 0.01)]
    [InlineData(130, 0.5)]
    [InlineData(900, 0.9)]
    public void AtDelta_GivesTheOptionsThatHaveThatDelta(double days, double delta)
    {
        var section = Skewed.At(In(days));
        var vols = section.AtDelta(delta);
        var (put, call) = (section.Value(vols.PutStrike, OptionType.Put), section.Value(vols.CallStrike, OptionType.Call));

        Assert.Equal(-delta, put.Delta / put.Discount, 1e-9);
        Assert.Equal(delta, call.Delta / call.Discount, 1e-9);
        Assert.Equal(delta, section.CallDelta(vols.CallStrike), 1e-9);
        Assert.Equal((call.Iv - put.Iv, (call.Iv + put.Iv) / 2 - section.Vol(section.Forward)), (vols.RiskReversal, vols.Butterfly));
    }

    [Theory]
    [InlineData(3, 0.05)]
    [InlineData(60, 0.5)]
    [InlineData(500, 0.99)]
    public void Quantile_IsWhereThePutSpreadCostsThatProbability(double days, double probability)
    {
        var section = Skewed.At(In(days));
        double level = section.Quantile(probability);
        double Put(double strike) => section.Value(strike, OptionType.Put).Price / section.Discount;

        Assert.Equal(probability, (Put(level + 0.01) - Put(level - 0.01)) / 0.02, 1e-6);
        Assert.Equal(probability, section.Probability(level), 1e-9);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(91)]
    public void VarianceVol_IsTheLogContractsUnderTheDensity(double days)
    {
        var section = Skewed.At(In(days));
        double InU(double u)
        {
            double k = 0.02 * double.Sinh(u), strike = section.Forward * double.Exp(k);
            return -2 * k * section.Density(strike) * strike * 0.02 * double.Cosh(u);
        }

        Assert.Equal(double.Sqrt(SimpsonRule.IntegrateComposite(InU, -8, 6, 20000) / section.Years), section.VarianceVol(), 2e-5);
    }

    [SharedTheory]
    [InlineData("spx-2018-10-15", 30, 21.30)]
    [InlineData("spx-2018-10-15", 93, 20.29)]
    [InlineData("spx-2018-10-15", 184, 20.27)]
    [InlineData("rut-2023-09-20", 30, 18.93)]
    public void VarianceVol_OnARealChain_IsNearCboesClose(string file, double days, double close)
    {
        var (name, chain, time) = MarketChains.Load($"market/quotes/{file}.csv");
        Assert.Equal(close, 100 * new SurfaceCalibrator(name).Fit(chain, time).At(time.AddDays(days)).VarianceVol(), 0.35);
    }

    [Theory]
    [InlineData(9, false)]
    [InlineData(20, false)]
    [InlineData(400, false)]
    [InlineData(91, true)]
    public void ExEventVol_OfAFlatVolAndALump_IsTheFlatVol(double days, bool separateFutures)
    {
        var market = new KnownMarket { Vol = (_, years) => 0.2 * double.Sqrt(1 + (years > 0.03 ? 20 / 365.0 / years : 0)) };
        var section = market.Fit(settings: new() { Events = [new(In(10.5), Days: 20)], SeparateFutures = separateFutures }).At(In(days));

        Assert.Equal(0.2, section.ExEventVol(), 3e-4);
        Assert.Equal(days > 10.5, section.AtmVol > 0.203);
    }
}
