using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using Xunit.Abstractions;

namespace StreamPricer.Math.Tests.Calibration.Learning;

public class ResponseLearnerTests(ITestOutputHelper output)
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1), Quarter = TimeSpan.FromMinutes(15);

    [Theory]
    [InlineData(SpotRule.StickyStrike, 86_400, 60)]
    [InlineData(SpotRule.StickyMoneyness, 86_400, 60)]
    [InlineData(SpotRule.StickyLocalVol, 86_400, 60)]
    [InlineData(SpotRule.StickyStrike, 20, 300)]
    [InlineData(SpotRule.StickyMoneyness, 20, 300)]
    [InlineData(SpotRule.StickyLocalVol, 20, 300)]
    public void KnownResponse_IsLearntAndCovered(SpotRule rule, int seconds, int steps)
    {
        var market = new MovingMarket(rule);

        AssertLearnt(market, market.Run(steps, TimeSpan.FromSeconds(seconds))[^1], tolerance: 0.15);
    }

    [Fact]
    public void SwitchOfRegime_IsFollowed()
    {
        var market = new MovingMarket(SpotRule.StickyLocalVol);
        AssertLearnt(market, market.Run(60, Quarter)[^1], tolerance: 0.15);
        market.Rule = SpotRule.StickyMoneyness;
        AssertLearnt(market, market.Run(200, Quarter)[^1], tolerance: 0.15);
        market.Rule = SpotRule.StickyStrike;
        AssertLearnt(market, market.Run(200, Quarter)[^1], tolerance: 0.15);
    }

    [Fact]
    public void NoisyVols_GiveAnErrorBarOfTheRightSize()
    {
        SpotRule[] rules = [SpotRule.StickyStrike, SpotRule.StickyMoneyness, SpotRule.StickyLocalVol];
        var misses = Enumerable.Range(0, 30).Select(seed =>
        {
            var market = new MovingMarket(rules[seed % 3], seed) { VolNoise = 3 };
            var surface = market.Run(50, Quarter)[^1];
            var (ratio, error) = surface.Response.StickinessOf(surface.Slices[1])!.Value;
            return (ratio - market.TrueRatio(surface.Slices[1].Expiry)) / error;
        }).ToList();

        var (covered, size) = (misses.Count(miss => double.Abs(miss) < 2), double.Sqrt(misses.Average(miss => miss * miss)));
        output.WriteLine($"{covered} of 30 within two errors; the misses' root mean square is {size:0.00} errors");
        Assert.InRange(covered, 26, 30);
        Assert.InRange(size, 0.5, 1.3);
    }

    [Fact]
    public void ThinEvidence_MovesTheHedgeLittleAndSaysSo()
    {
        var market = new MovingMarket(SpotRule.StickyLocalVol);
        var surfaces = market.Run(300, TimeSpan.FromMilliseconds(100));

        var option = surfaces[0].At(surfaces[0].Slices[0].Expiry).Value(100, OptionType.Call);
        var (ratio, error) = surfaces[^1].Response.StickinessOf(surfaces[^1].Slices[0])!.Value;
        Assert.Equal(option.Delta, option.HedgeDelta);
        Assert.Equal(1, ratio, tolerance: 0.1);
        Assert.True(error > 0.5);
        Assert.Equal(3, surfaces.Select(surface => surface.Response).Distinct().Count());
    }

    [Theory]
    [InlineData(SpotRule.StickyLocalVol)]
    [InlineData(SpotRule.StickyMoneyness)]
    public void SpotThatLeads_TeachesNothingWhateverTheRuleMakesOfIt(SpotRule spotRule)
    {
        var market = new MovingMarket(SpotRule.StickyStrike, settings: MovingMarket.Calendar with { SpotRule = spotRule });
        var random = new Random(2);
        var surface = market.Step(Quarter);
        for (int i = 0; i < 60; i++)
        {
            double move = 0.003 * (random.NextDouble() - 0.5);
            var early = market.Time.AddMinutes(2);
            market.Chain.SetSpot(market.Forward * double.Exp(move), early);
            Assert.NotEqual(0, market.Calibrator.Fit(market.Chain, early).Slices[0].Move.LogMove);
            surface = market.Step(TimeSpan.FromMinutes(4), move);
        }

        AssertLearnt(market, surface, tolerance: 0.05);
    }

    [Fact]
    public void LaggingSpotAndStrikesRequotedApart_DoNotFakeAResponse()
    {
        var past = new Queue<double>(Enumerable.Repeat(100.0, 5));
        var market = new MovingMarket(SpotRule.StickyLocalVol) { Requoted = 0.5, Spot = Late };

        AssertLearnt(market, market.Run(900, TimeSpan.FromSeconds(5))[^1], tolerance: 0.2);

        double Late(double forward)
        {
            past.Enqueue(forward);
            return past.Dequeue();
        }
    }

    [Fact]
    public void SnapshotsThatArriveInParts_TeachAsMuchAsWholeOnes()
    {
        var market = new MovingMarket(SpotRule.StickyLocalVol);
        var live = new SurfaceCalibrator("XYZ", MovingMarket.Calendar);
        var pairs = Enumerable.Range(0, 20).Select(_ =>
        {
            var (whole, chain) = (market.Step(Day), new OptionChain());
            var parts = market.Chain.Expiries.SelectMany(expiry => expiry.Quotes.ToArray()).Chunk(19).Select(part =>
            {
                Array.ForEach(part, quote => chain.Set(quote));
                return live.Fit(chain, market.Time);
            });
            return (Whole: whole, InParts: parts.ToList()[^1]);
        }).ToList();

        var (expected, actual, slice) = (pairs[^1].Whole.Response, pairs[^1].InParts.Response, pairs[^1].Whole.Slices[1]);
        Assert.Equal(expected.Moves, actual.Moves, tolerance: 1);
        Assert.Equal(expected.StickinessOf(slice)!.Value.Ratio, actual.StickinessOf(slice)!.Value.Ratio, tolerance: 0.05);
    }

    [Fact]
    public void OneWildDay_DoesNotUndoWhatWasLearnt()
    {
        var market = new MovingMarket(SpotRule.StickyMoneyness);
        var before = market.Run(50, Day)[^1];

        var response = market.Step(Day, logMove: 0.02, volJump: 0.6).Response;

        Assert.Equal(0, response.StickinessOf(before.Slices[1])!.Value.Ratio, tolerance: 0.15);
    }

    [Fact]
    public void StepAcrossAnEvent_IsNotLearntFrom()
    {
        var settings = MovingMarket.Calendar with { Events = [new(MovingMarket.Start.AddDays(2.5), Days: 1)] };

        double[] moves = [.. new MovingMarket(SpotRule.StickyStrike, settings: settings).Run(4, Day).Select(each => each.Response.Moves)];

        Assert.True(moves[1] > 0 && moves[2] <= moves[1] && moves[3] > moves[2], string.Join(' ', moves));
    }

    [Theory]
    [InlineData(SpotRule.StickyMoneyness, 0)]
    [InlineData(SpotRule.StickyStrike, 1)]
    public void FixedRatio_GivesThatMarketsDeltaAtOnce(SpotRule rule, double ratio)
    {
        var market = new MovingMarket(rule, settings: MovingMarket.Calendar with { SkewStickiness = ratio });

        var surface = market.Step(Day);

        Assert.Equal(new SkewStickiness(ratio, 0), surface.Response.StickinessOf(surface.Slices[0]));
        AssertHedges(market, surface, tolerance: 0.001);
    }

    [Theory]
    [InlineData(SpotRule.StickyMoneyness)]
    [InlineData(SpotRule.StickyLocalVol)]
    public void LearntRule_MovesTheSmileAsTheMarketWillAndAReleasedReaderAgrees(SpotRule rule)
    {
        const double Move = -0.01;
        var market = new MovingMarket(rule, settings: MovingMarket.Calendar with { SpotRule = SpotRule.Learnt });
        market.Run(60, Quarter);
        market.Chain.SetSpot(market.Forward * double.Exp(Move), market.Time.AddSeconds(1));

        var surface = market.Calibrator.Fit(market.Chain, market.Time.AddSeconds(1));

        string json = SurfaceJson.Serialize(surface);
        var released = SurfaceJson.Parse(json.Replace("forwardMove", "unknown", StringComparison.Ordinal));
        Assert.Equal(json, SurfaceJson.Serialize(SurfaceJson.Parse(json)));
        Assert.DoesNotContain("learnt", json, StringComparison.Ordinal);
        Assert.Null(surface.FindArbitrage());
        foreach (var (expiry, strike) in market.Expiries.SelectMany(_ => new[] { 96.0, 100, 104 }, (expiry, strike) => (expiry, strike)))
        {
            // Staying at the strike would miss by 0.003.
            Assert.Equal(market.TrueVol(strike, expiry, Move), surface.At(expiry).Vol(strike), tolerance: 0.0005);
            Assert.Equal(surface.At(expiry).Vol(strike), released.At(expiry).Vol(strike));
        }
    }

    private static void AssertHedges(MovingMarket market, Surface surface, double tolerance)
    {
        var parsed = SurfaceJson.Parse(SurfaceJson.Serialize(surface));
        foreach (var expiry in market.Expiries.Append(market.Time.AddDays(50)))
        {
            foreach (double strike in new[] { 0.95, 1, 1.05 }.Select(share => share * market.Forward))
            {
                double hedge = surface.At(expiry).Value(strike, OptionType.Call).HedgeDelta;
                Assert.Equal(market.TrueDelta(strike, expiry), hedge, tolerance);
                Assert.Equal(hedge, parsed.At(expiry).Value(strike, OptionType.Call).HedgeDelta);
            }
        }
    }

    /// <summary>A ratio that is off by 1 moves these deltas by up to 0.06.</summary>
    private void AssertLearnt(MovingMarket market, Surface surface, double tolerance)
    {
        foreach (var slice in surface.Slices)
        {
            var (ratio, error) = surface.Response.StickinessOf(slice)!.Value;
            double truth = market.TrueRatio(slice.Expiry);
            output.WriteLine($"{market.Rule}, {slice.Years * 365:0} days: {ratio:0.000} ± {error:0.000}, truly {truth:0.000}");
            Assert.Equal(truth, ratio, double.Min(tolerance, 2 * error));
        }

        AssertHedges(market, surface, 0.07 * tolerance);
    }
}
