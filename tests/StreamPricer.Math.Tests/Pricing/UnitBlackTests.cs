using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Tests.Pricing;

public class UnitBlackTests
{
    public static TheoryData<int> Widths => NormalTests.Widths;

    [Fact]
    public void Price_MatchesHighPrecision()
    {
        foreach (var row in PricingTruth.Black)
        {
            // The last bit of the deviation moves the price by z² bits.
            double z = row.K / row.Deviation;
            Closeness.Relative(row.Price, UnitBlack.Price(row.K, row.Deviation), 2e-15 + 3e-16 * z * z, row);
            Closeness.Absolute(row.LogPrice, UnitBlack.LogPrice(row.K, row.Deviation), 2e-15 * (1 - row.LogPrice), row);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Deviations_InvertHighPrecisionPrices(int width)
    {
        var rows = PricingTruth.Black.Where(row => row.Price > 0).ToArray();
        double[] found = [.. rows.Select(row => row.Price)];
        UnitBlack.Deviations([.. rows.Select(row => row.K)], found, found, (LaneWidth)width);
        for (int i = 0; i < rows.Length; i++)
            Closeness.Relative(rows[i].Deviation, found[i], 1e-14, rows[i]);
    }

    [Fact]
    public void DeviationFromLogPrice_InvertsPricesThatUnderflow()
    {
        foreach (var row in PricingTruth.Black)
            Closeness.Relative(row.Deviation, UnitBlack.DeviationFromLogPrice(row.K, row.LogPrice), 2e-14, row);
        foreach (double deviation in new[] { 1e-3, 1e-6, 1e-12, 1e-20 })
            Closeness.Relative(deviation, UnitBlack.DeviationFromLogPrice(0.3, UnitBlack.LogPrice(0.3, deviation)), 1e-14);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Deviations_RoundTripAsFarAsThePriceDeterminesThem(int width)
    {
        var random = new Random(7);
        double[] truth = [.. Enumerable.Range(0, 20_003).Select(_ => double.Exp(2.5 - 15 * double.Pow(random.NextDouble(), 2)))];
        double[] k = [.. truth.Select(s => s * 25 * double.Pow(2 * random.NextDouble() - 1, 3))];
        double[] prices = [.. k.Zip(truth, UnitBlack.Price)];
        double[] found = new double[k.Length];
        UnitBlack.Deviations(k, prices, found, (LaneWidth)width);
        for (int i = 0; i < k.Length; i++)
        {
            if (prices[i] > 1e-300)
                Closeness.Absolute(truth[i], found[i], 1e-14 * double.Max(truth[i], prices[i] / UnitBlack.Vega(k[i], truth[i])), k[i]);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Deviations_OutsideTheBoundsLeaveTheirNeighboursAlone(int width)
    {
        double price = UnitBlack.Price(0.1, 0.2), infinity = double.PositiveInfinity;
        (double K, double Price, double Expected)[] cases =
        [
            (0.1, 0, 0), (0.1, price, 0.2), (0, -1, 0), (0.1, 1, infinity), (-0.1, double.Exp(-0.1), infinity), (0, 0, 0),
            (0.1, double.NaN, double.NaN), (double.NaN, 0.1, double.NaN), (-3, 0.5, infinity), (0.1, infinity, infinity),
        ];
        cases = [.. Enumerable.Repeat(cases, 8).SelectMany(row => row)];
        double[] found = new double[cases.Length];
        UnitBlack.Deviations([.. cases.Select(row => row.K)], [.. cases.Select(row => row.Price)], found, (LaneWidth)width);
        Assert.Equal(cases.Select(row => row.Expected), found.Select(value => double.Round(value, 14)));
    }

    [Fact]
    public void Deviation_OfTheSmallestDouble() =>
        Closeness.Relative(double.Log(double.Epsilon), UnitBlack.LogPrice(1, UnitBlack.Deviation(1, double.Epsilon)), 1e-6);

    [Theory]
    [MemberData(nameof(Widths))]
    public void Bachelier_PricesAndInvertsToHighPrecision(int width)
    {
        var rows = PricingTruth.Bachelier;
        double[] found = new double[rows.Length];
        UnitBachelier.Deviations([.. rows.Select(row => row.Distance)], [.. rows.Select(row => row.Price)], found, (LaneWidth)width);
        Assert.All(found, deviation => Closeness.Relative(1, deviation, 4e-15));
        Assert.All(rows, row => Closeness.Relative(row.Price, UnitBachelier.Price(row.Distance, 1), 2e-15));
    }
}
