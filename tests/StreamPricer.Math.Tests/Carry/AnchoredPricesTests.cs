using StreamPricer.Math.American;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Tests.Carry;

public class AnchoredPricesTests
{
    private const int Strikes = 16, Ticks = 16;

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Invert_AsTheSpotTheVolAndTheCarryWander_RepricesNearlyAllToTheBound(bool hasEvents, bool hasDividends)
    {
        var random = new Random(3);

        double[] errors = [.. Enumerable.Range(0, 40).SelectMany(_ => Walk(random, hasEvents, hasDividends)).Order()];

        Assert.InRange(errors.Length, 5_000, 40 * Strikes * Ticks);
        Assert.InRange(errors[^(errors.Length / 1000)], 0, 2e-5);
        Assert.InRange(errors[^1], 0, 1.5e-4);
    }

    [Fact]
    public void Invert_ACallWorthLittleMoreThanOnItsDividendsEve_RepricesIt()
    {
        var path = CarryPath.FromSpot(2.3, 100, double.Exp(-0.05), 0.05, [.. Enumerable.Range(0, 9).Select(i => (0.1 + i / 4.0, 1.1))]);

        double[] errors = Errors(OptionType.Call, path, [.. Enumerable.Range(0, 60).Select(i => (20.0 + i, 0.75))], anchors: null);

        Assert.InRange(errors.Max(), 0, 5e-6);
    }

    [Fact]
    public void Invert_ACallWithADividendJustBeforeItsExpiry_RepricesIt()
    {
        var path = CarryPath.FromSpot(0.02, 100, 0.9995, 5e-4, [(0.004, 0.37)]);

        Assert.All(Errors(OptionType.Call, path, [(98.5, 0.02), (99, 0.02), (99.5, 0.02)], anchors: null), error =>
            Assert.InRange(error, 0, 3e-6));
    }

    [Fact]
    public void Invert_PutsInTheSlotsThatCallsHad_DoNotTakeTheirAnchors()
    {
        var (path, anchors) = (CarryPath.FromSpot(1, 100, double.Exp(-0.05), 0.05, [(0.3, 2.0), (0.8, 2.0)]), new PremiumAnchors());
        (double, double)[] options = [.. Enumerable.Range(0, Strikes).Select(i => (85.0 + 2 * i, 0.3))];
        for (int tick = 0; tick < 3; tick++)
            Errors(OptionType.Call, path, options, anchors);

        Assert.True(anchors.Has(8, OptionType.Call, 101));
        Assert.InRange(Errors(OptionType.Put, path, options, anchors).Max(), 0, 2e-5);
    }

    private static IEnumerable<double> Walk(Random random, bool hasEvents, bool hasDividends)
    {
        var type = random.Next(3) == 0 ? OptionType.Call : OptionType.Put;
        double years = 0.01 + 2.5 * double.Pow(random.NextDouble(), 3), rate = Between(0.005, 0.06);
        double yield = random.Next(2) * Between(0, 0.04);
        double deviation = Between(0.12, 0.62) * double.Sqrt(years), speed = double.Exp10(Between(-1.3, 0));
        double noise = double.Exp10(Between(-1.5, 0)), spot = 100, level = 1;
        var (dividends, events) = (Quarterly(hasDividends, Between(0.2, 1.2)), Quarterly(hasEvents, 0.05));
        var anchors = new PremiumAnchors();
        for (int tick = 0; tick < Ticks; tick++)
        {
            (spot, level) = (spot * double.Exp(Noise(0.015 * speed * deviation)), level * double.Exp(Noise(0.01 * speed)));
            double interest = rate * years + Noise(0.002 * noise * years), growth = (rate - yield) * years + Noise(0.001 * noise * years);
            var path = CarryPath.FromSpot(years, spot, double.Exp(-interest), growth, dividends) with { Events = new(events, years) };
            var options = Enumerable.Range(0, Strikes).Select(i => (i - 7.5) / 3)
                .Select(z => (100 * double.Exp(z * double.Min(deviation, 0.5)), level * deviation * (1 - 0.05 * z + Noise(0.003))));
            foreach (double error in Errors(type, path, [.. options], anchors))
                yield return error;
        }

        double Between(double low, double high) => low + (high - low) * random.NextDouble();

        double Noise(double size) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, size);

        (double, double)[] Quarterly(bool any, double size) => Between(0, double.Min(0.25, years)) is var first && any
            ? [.. Enumerable.Range(0, 11).Select(i => (first + i / 4.0, size))]
            : [];
    }

    /// <summary>What the deviations found miss of the values, over the larger of strike and forward, where the vol has a say.</summary>
    private static double[] Errors(OptionType type, CarryPath path, (double Strike, double Deviation)[] options, PremiumAnchors? anchors)
    {
        SlotPrice[] prices =
        [
            .. from option in options.Index()
               let k = double.Log(option.Item.Strike / path.Forward)
               let value = Value(k, option.Item.Deviation)
               where value > Value(k, option.Item.Deviation / 4) + 1e-6
               select new SlotPrice(option.Index, option.Item.Strike, k, value),
        ];
        AnchoredPrices.Shared.Begin(path, anchors, options.Length);
        AnchoredPrices.Shared.Invert(type, prices);
        return [.. prices.Select(price => double.Abs(Value(price.K, price.Deviation) - price.Value) / double.Max(double.Exp(price.K), 1))];

        double Value(double k, double deviation) => UnitBlack.Price(k, deviation)
            + AmericanValuation.Premium(type, path.Forward * double.Exp(k), deviation / double.Sqrt(path.Years), path)
            / (path.Discount * path.Forward);
    }
}
