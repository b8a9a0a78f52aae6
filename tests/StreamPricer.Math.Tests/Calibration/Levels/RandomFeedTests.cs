using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Tests.Calibration.Levels;

/// <summary>Ticks, new and withdrawn quotes, gaps and restarts leave no mark, and no shortcut shows in a price.</summary>
public class RandomFeedTests
{
    private const int Steps = 30;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 4)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void WarmFit_IsThatWithNoShortcut_AndOnceSettledTheColdOne(int seed)
    {
        var (feed, dice) = (new RandomFeed(seed), new Random(seed));
        var (usual, exact) = (Started(Leeway.Usual, null), Started(Leeway.None, null));
        for (int step = 0; step < Steps; step++)
        {
            string what = $"step {step}, {(step == 0 ? "the start" : feed.Step())}";
            if (step > 0 && dice.Next(10) == 0)
                (usual, exact, what) = (Started(Leeway.Usual, usual), Started(Leeway.None, exact), $"{what} and a restart");

            var time = feed.Market.Time;
            var warm = usual.Fit(feed.Chain, time);
            OptionQuote[] market =
            [
                .. feed.Chain.Expiries.SelectMany(expiry => expiry.Quotes.ToArray()).Where(quote => quote.IsTwoSided)
                    .Select(quote => feed.Market.Quote(quote.Contract, time)).Where(quote => quote.IsTwoSided),
            ];

            // While a book is being requoted its last smile is carried far, and what the two differed by with it.
            AssertWithin(feed.IsSettled ? 0.1 : 0.2, exact.Fit(feed.Chain, time));
            if (feed.IsSettled)
            {
                AssertWithin(0.25, new SurfaceCalibrator("XYZ").Fit(feed.Chain, time));
                Assert.All(market, quote => Assert.InRange(warm.Value(quote.Contract).Price, quote.Bid, quote.Ask));
            }

            void AssertWithin(double spreads, Surface other)
            {
                double Gap(OptionQuote each) =>
                    double.Abs(warm.Value(each.Contract).Price - other.Value(each.Contract).Price) / (each.Ask - each.Bid);
                var (gap, quote) = market.Select(each => (Gap: Gap(each), each)).MaxBy(each => each.Gap);
                Assert.True(gap <= spreads, $"{what}: {quote} is {gap:F2} spreads off");
                Assert.True(warm.Status == other.Status, $"{what}: {warm.Status} ({warm.Reason}), not {other.Status} ({other.Reason})");
            }
        }
    }

    private static SurfaceCalibrator Started(Leeway leeway, SurfaceCalibrator? before)
    {
        var calibrator = new SurfaceCalibrator("XYZ", new() { Leeway = leeway });
        if (before is not null)
            calibrator.RestoreMemory(before.SaveMemory());
        return calibrator;
    }
}
