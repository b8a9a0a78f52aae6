using StreamPricer.Math.American;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Tests.Pricing;

namespace StreamPricer.Math.Tests.American;

public class AmericanGreeksTests
{
    private const int Markets = 120, Strikes = 45;

    /// <summary>For 99 options in 100, for 999 in 1,000, and for all, in the units of <see cref="Errors"/>.</summary>
    private static readonly (string Name, double Most, double NearlyAll, double All)[] Tolerances =
    [
        ("price", 1e-6, 3e-6, 2e-5), ("delta", 1e-4, 5e-4, 3e-3), ("gamma", 3e-3, 0.02, 0.1), ("vega", 2e-3, 5e-3, 0.02),
        ("theta", 5e-3, 0.02, 1),
    ];

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Greeks_OverRandomMarkets_AreThoseOfSingleOptions(bool dividends, bool events)
    {
        var random = new Random(7);
        List<double[]> errors = [];
        int exercised = 0;
        for (int market = 0; market < Markets; market++)
        {
            var path = RandomPath(random, dividends, events);
            double atTheMoney = 0.08 * double.Pow(15, random.NextDouble()) * double.Sqrt(path.Years);
            double[] zs = [.. Enumerable.Range(0, Strikes).Select(step => 7 * (step + random.NextDouble()) / Strikes - 3.5)];
            double[] ks = [.. zs.Select(z => z * atTheMoney)], deviations = [.. zs.Select(z => atTheMoney * (1 - 0.08 * z + 0.03 * z * z))];
            foreach (var type in (OptionType[])[OptionType.Call, OptionType.Put])
            {
                foreach (var (k, deviation, greeks) in ks.Zip(deviations, Chain(type, path, ks, deviations)))
                {
                    double strike = path.Forward * double.Exp(k), vol = deviation / double.Sqrt(path.Years);
                    var single = AmericanGreeks.Of(type, strike, vol, path).Greeks;
                    errors.Add(Errors(single, greeks, strike, vol, path));
                    exercised += single.Vega == 0 ? 1 : 0;
                }
            }
        }

        Assert.InRange(exercised, 100, errors.Count / 2);
        foreach (var (index, (name, most, nearlyAll, all)) in Tolerances.Index())
        {
            double[] sorted = [.. errors.Select(error => error[index]).Order()];
            Assert.All(sorted, error => Assert.True(double.IsFinite(error)));
            Closeness.Absolute(0, sorted[sorted.Length * 99 / 100], most, name);
            Closeness.Absolute(0, sorted[sorted.Length * 999 / 1000], nearlyAll, name);
            Closeness.Absolute(0, sorted[^1], all, name);
        }
    }

    [Fact]
    public void Theta_OfAPutSureToBeExercisedAfterTheDividend_IsTheInterestOnItsValue()
    {
        const double rate = 0.05, years = 0.72;
        var path = CarryPath.FromSpot(years, 100, double.Exp(-rate * years), rate * years, [(0.07, 0.7), (0.32, 0.7), (0.57, 0.7)]);
        double[] ks = [.. Enumerable.Range(0, 20).Select(step => 0.5 + 0.005 * step)];

        var puts = Chain(OptionType.Put, path, ks, [.. ks.Select(_ => 0.14)]);

        Assert.All(puts, put => Closeness.Relative(rate * put.Price, put.Theta, 0.02));
    }

    private static OptionGreeks[] Chain(OptionType type, CarryPath path, double[] ks, double[] deviations)
    {
        var (calls, puts) = (new OptionGreeks[ks.Length], new OptionGreeks[ks.Length]);
        BlackChain.Greeks(path.Forward, path.Years, path.Discount, ks, deviations, calls, puts);
        var greeks = type == OptionType.Call ? calls : puts;
        AmericanGreeks.AddPremiums(type, path, ks, deviations, greeks);
        return greeks;
    }

    /// <summary>From three hours to over two years, with rates and yields of either sign, and quarterly dividends and events.</summary>
    private static CarryPath RandomPath(Random random, bool dividends, bool events)
    {
        double years = 0.0003 * double.Pow(8000, random.NextDouble());
        double rate = 0.09 * random.NextDouble() - 0.01, yield = 0.04 * random.NextDouble() - 0.01;
        var path = CarryPath.FromSpot(years, 100, double.Exp(-rate * years), (rate - yield) * years, dividends ? Quarterly(1.5) : []);
        return path with { Events = events ? new(Quarterly(0.05), years) : default };

        (double, double)[] Quarterly(double greatest)
        {
            double first = double.Min(years, 0.25) * random.NextDouble(), size = greatest * random.NextDouble();
            return [.. Enumerable.Range(0, 1 + (int)((years - first) * 4)).Select(quarter => (first + quarter / 4.0, size))];
        }
    }

    /// <summary>Price over the greater of strike and forward; delta; the rest over the greater of their own and the at-the-money.</summary>
    private static double[] Errors(OptionGreeks single, OptionGreeks chain, double strike, double vol, CarryPath path)
    {
        var money = Black.Greeks(OptionType.Call, path.Forward, path.Forward, path.Years, vol);
        return
        [
            Over(option => option.Price, double.Max(strike, path.Forward)), double.Abs(chain.Delta - single.Delta),
            Over(option => option.Gamma, money.Gamma), Over(option => option.Vega, money.Vega), Over(option => option.Theta, -money.Theta),
        ];

        double Over(Func<OptionGreeks, double> greek, double scale) =>
            double.Abs(greek(chain) - greek(single)) / double.Max(scale, double.Abs(greek(single)));
    }
}
