using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Tests.Pricing;
using StreamPricer.SharedData;

namespace StreamPricer.Math.Tests.Carry;

public class RealQuoteTests
{
    [SharedTheory]
    [InlineData("spx-2019-05-13.csv", 0.999)]
    [InlineData("spx-2011-01-24.csv", 0.999)]
    [InlineData("spx-2022-12-12-sparse.csv", 0.999)]
    [InlineData("spx-2026-01-30-yahoo.csv", 0.96)]
    [InlineData("btc-2026-08-01.csv", 0.999)]
    [InlineData("tsla-2024-07-15.csv", 0.995)]
    [InlineData("aapl-2014-08-07.csv", 0.995)]
    public void Update_RealChain_LetsOneVolSatisfyTheCallAndThePut(string file, double share)
    {
        var (_, chain, time) = MarketChains.Load("market/quotes/" + file);
        int quoted = 0, lost = 0;
        foreach (var expiry in new QuoteInverter("XYZ", new CalibrationSettings()).Update(chain, time))
        {
            Assert.Null(expiry.Doubt);
            var twoSided = expiry.Source.Quotes.ToArray().Zip(expiry.Bands.ToArray()).Where(pair => pair.First.IsTwoSided);
            foreach (var strike in twoSided.GroupBy(pair => pair.First.Contract.Strike, pair => pair.Second))
            {
                quoted += strike.Count();
                lost += strike.Count(band => band.Fault != BandFault.None);
                lost += strike.Max(band => band.Low) > strike.Min(band => band.High) ? 1 : 0;
            }
        }

        Assert.InRange(1 - (double)lost / quoted, share, 1);
    }

    [SharedFact]
    public void Update_AStockThatPaysNothing_ImpliesNoYieldAndRepricesItsQuotes()
    {
        var (_, chain, time) = MarketChains.Load("market/quotes/tsla-2024-07-15.csv");
        var inverter = new QuoteInverter("XYZ", new CalibrationSettings());

        Assert.All(inverter.Update(chain, time), expiry =>
        {
            double years = (expiry.Source.Expiry - time).TotalDays / 365;
            Assert.InRange(-double.Log(expiry.Discount) / years, 0.045, 0.06);
            Closeness.Relative(expiry.ImpliedSpot!.Value, expiry.Discount * expiry.Forward, 0.002 + 0.002 * years);
            Assert.InRange(AmericanQuoteTests.WorstRepricing(expiry, time, inverter.Terms) * expiry.Forward, 0, 0.002);
        });
    }
}
