using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;
using static StreamPricer.Math.Tests.Carry.CarryMarkets;

namespace StreamPricer.Math.Tests.Carry;

public class RandomBookTests
{
    [Fact]
    public void Update_AnyBook_GivesSoundBandsOrAReasonAndRepeats()
    {
        for (int seed = 0; seed < 600; seed++)
        {
            var random = new Random(seed);
            double level = Between(random, 1e-9, 1e12);
            var dividend = new CashDividend(At(Between(random, 1e-4, 1)), level * Between(random, 1e-3, 2));
            var settings = new CalibrationSettings
            {
                Dividends = seed % 7 == 0 ? [dividend] : [],
                Rates = seed % 5 == 0 ? [new RatePoint(1, random.NextDouble() - 0.3)] : [],
            };
            settings = settings with { SeparateFutures = seed % 4 == 0 };
            QuoteInverter inverter = new("XYZ", settings), twin = new("XYZ", settings);
            var chain = new OptionChain();
            var expiries = Enumerable.Range(0, random.Next(1, 5)).Select(_ => At(Between(random, 1e-9, 60))).ToArray();
            for (int round = 0; round < 3; round++)
            {
                var now = Now.AddSeconds(round * random.Next(3));
                chain.SetSpot(random.Next(3) == 0 ? null : level * Scatter(random), now);
                for (int i = random.Next(40); i > 0; i--)
                    chain.Set(Quote(random, level, expiries[random.Next(expiries.Length)], seed % 3, now));
                foreach (var (expiry, again) in inverter.Update(chain, now).Zip(twin.Update(chain, now)))
                {
                    Assert.True(IsSound(expiry), $"seed {seed}, round {round}");
                    Assert.True(expiry.Bands.SequenceEqual(again.Bands));
                }
            }
        }
    }

    private static bool IsSound(ExpiryVols expiry) => expiry.Failure is not null
        ? expiry.Bands.IsEmpty
        : expiry is { Forward: > 0 and < double.MaxValue, Discount: > 0 and < double.MaxValue, ForwardError: >= 0 and <= 1 }
            && expiry.ImpliedSpot is null or (> 0 and < double.MaxValue)
            && expiry.Bands.Length == expiry.Source.Quotes.Length
            && expiry.Bands.ToArray().All(band => double.IsFinite(band.LogMoneyness + band.Low) && band.Low >= 0 && band.High >= band.Low);

    private static OptionQuote Quote(Random random, double level, DateTimeOffset expiry, int americanHalves, DateTimeOffset now)
    {
        double strike = random.Next(20) == 0 ? level * Scatter(random) : level * (0.5 + random.Next(8) / 7.0);
        var type = (OptionType)random.Next(2);
        var premium = random.Next(8) == 0 ? PremiumUnit.Underlying : PremiumUnit.Cash;
        double fair = double.Max(type == OptionType.Call ? level - strike : strike - level, 0) + 0.05 * level;
        double bid = fair * Scatter(random) / (premium == PremiumUnit.Cash ? 1 : level);
        double ask = random.Next(6) switch { 0 => 0, 1 => bid, 2 => bid * Scatter(random), _ => bid * (1 + Between(random, 1e-9, 1)) };
        var exercise = random.Next(2) < americanHalves ? ExerciseStyle.American : ExerciseStyle.European;
        var contract = new OptionContract(expiry, strike, type, exercise, premium);
        return new OptionQuote(contract, random.Next(6) == 0 ? 0 : bid, ask, now.AddSeconds(-random.Next(200)));
    }

    private static double Scatter(Random random) => random.Next(12) switch
    {
        0 => Between(random, 1e-140, 1e140),
        1 or 2 => Between(random, 0.01, 100),
        3 or 4 or 5 => Between(random, 0.8, 1.2),
        _ => 1,
    };

    private static double Between(Random random, double low, double high) => low * double.Pow(high / low, random.NextDouble());
}
