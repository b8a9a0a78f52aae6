using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Calibration;

/// <summary>A calibrator fed again and again.</summary>
public class LiveFitTests
{
    private static readonly KnownMarket Market = new();
    private static readonly DateTimeOffset Later = Now.AddSeconds(1);

    private static (SurfaceCalibrator Calibrator, OptionChain Chain, Surface First) Start(CalibrationSettings? settings = null)
    {
        var (calibrator, chain) = (new SurfaceCalibrator("XYZ", settings), Market.Chain());
        return (calibrator, chain, calibrator.Fit(chain, Now));
    }

    private static void Requote(OptionChain chain, IEnumerable<OptionQuote> quotes, DateTimeOffset time)
    {
        foreach (var quote in quotes)
            chain.Set(quote with { Time = time });
    }

    [Theory]
    [InlineData(4004, 0.201)]
    [InlineData(3700, 0.45)]
    [InlineData(4100, 0.08)]
    public void MarketMoves_ByLittleOrMuch_TheNextFitIsInsideEverySpread(double spot, double vol)
    {
        var (calibrator, chain, _) = Start();
        var moved = Market with { Spot = spot, Vol = Ssvi(vol, -0.7, 1) };
        var quotes = Market.Quotes().ConvertAll(q => moved.Quote((q.Contract.Expiry - Now).TotalDays, q.Contract.Strike, q.Contract.Type));
        chain.SetSpot(spot, Now);
        Requote(chain, quotes, Now);
        var surface = calibrator.Fit(chain, Now);

        Assert.Equal((SurfaceStatus.Ok, null), (surface.Status, surface.FindArbitrage()));
        Assert.All(quotes, quote => Assert.InRange(surface.Value(quote.Contract).Price, quote.Bid, quote.Ask));
    }

    [Fact]
    public void OneExpiryMoves_TheDistantOnesAreNotTouched()
    {
        var (calibrator, chain, first) = Start();
        Requote(chain, Market.StrikesOf(7).Select(k => (Market with { Vol = Ssvi(0.201, -0.6, 1) }).Quote(7, k, OptionType.Put)), Later);
        var second = calibrator.Fit(chain, Later);

        Assert.False(second.Slices[0].HasValuesOf(first.Slices[0]));
        Assert.True(second.Slices[^1].HasValuesOf(first.Slices[^1]));
    }

    [Theory]
    [InlineData(0.05, 0.1, true)]
    [InlineData(0.05, 2, true)]
    [InlineData(0.6, 0.1, false)]
    public void OneQuoteMoves_ItsSmileStandsOnlyIfThatIsByLittle(double spreads, double seconds, bool stands)
    {
        var (calibrator, chain, first) = Start();
        var (quote, time) = (chain.Expiries[1].Quotes[41], Now.AddSeconds(seconds));
        double move = spreads * (quote.Ask - quote.Bid);
        chain.Set(quote = quote with { Bid = quote.Bid + move, Ask = quote.Ask + move, Time = time });
        var second = calibrator.Fit(chain, time);

        Assert.Equal((stands, time), (second.Slices[1].HasValuesOf(first.Slices[1]), second.Slices[1].QuoteTime));
        Assert.InRange(second.Value(quote.Contract).Price, quote.Bid, quote.Ask);
    }

    [Theory]
    [InlineData(ExerciseStyle.European)]
    [InlineData(ExerciseStyle.American)]
    public void QuotesWanderInTinySteps_EverySurfaceCountsThoseInsideTruly(ExerciseStyle exercise)
    {
        var market = Market with { Days = [30], Strikes = (-1.5, 1.5, 41), Exercise = exercise, Rate = 0.01 };
        var (calibrator, chain, random) = (new SurfaceCalibrator("XYZ"), market.Chain(), new Random(7));
        var (last, stood) = (calibrator.Fit(chain, Now), 0);
        for (int tick = 1; tick <= 300; tick++)
        {
            // Each of four quotes creeps one way, and in the end leaves the smile.
            int place = 21 + 13 * random.Next(4);
            var (quote, time) = (chain.Expiries[0].Quotes[place], Now.AddMilliseconds(tick));
            double move = (place % 2 == 0 ? 0.02 : -0.02) * (quote.Ask - quote.Bid);
            chain.Set(quote with { Bid = quote.Bid + move, Ask = quote.Ask + move, Time = time });
            var surface = calibrator.Fit(chain, time);
            (stood, last) = (stood + (surface.Slices[0].HasValuesOf(last.Slices[0]) ? 1 : 0), surface);

            // An American band's end is its side only to within the bound that the manual gives.
            double slack = exercise == ExerciseStyle.American ? 2e-5 * market.Spot : 1e-9;
            double[] depths =
            [
                .. from each in chain.Expiries[0].Quotes.ToArray()
                   let price = surface.Value(each.Contract).Price
                   select double.Min(price - each.Bid, each.Ask - price),
            ];
            Assert.InRange(surface.Fit.Inside, depths.Count(depth => depth > slack), depths.Count(depth => depth > -slack));
        }

        Assert.InRange(stood, 50, 290);
        Assert.InRange(last.Fit.Inside, 70, 81);
    }

    [Fact]
    public void MarketCreepsOneQuoteAtATime_EndsWhereAColdFitDoes()
    {
        var (calibrator, chain, first) = Start();
        var (moved, surface, time) = (Market with { Vol = Ssvi(0.2015, -0.6, 1) }, first, Now);
        var quotes = Market.Quotes().Select(q => moved.Quote((q.Contract.Expiry - Now).TotalDays, q.Contract.Strike, q.Contract.Type));
        foreach (var quote in quotes.OrderBy(quote => quote.Ask * 1e6 % 1))
        {
            Requote(chain, [quote], time = time.AddMilliseconds(1));
            surface = calibrator.Fit(chain, time);
        }

        var cold = new SurfaceCalibrator("XYZ").Fit(chain, time);
        Assert.Equal((cold.Fit.Quotes, cold.Fit.Inside), (surface.Fit.Quotes, surface.Fit.Inside));
        Assert.All(cold.Slices.Zip(surface.Slices), pair => Assert.Equal(pair.First.AtmVol, pair.Second.AtmVol, 1e-4));
    }

    [Fact]
    public void StrikeAgesOutAsAnotherArrives_TheNewOneIsFittedAtItsOwnPlace()
    {
        var market = Market with { Days = [30], Strikes = (-2, 1, 12) };
        var quotes = market.Quotes();
        var (calibrator, chain) = (new SurfaceCalibrator("XYZ"), market.Chain(quotes[..^2]));
        Requote(chain, quotes[^2..], Now.AddSeconds(-1));
        calibrator.Fit(chain, Now);
        double farther = market.StrikeAt(1.3, 30);
        chain.RemoveQuotedUpTo(Now.AddSeconds(-1));
        Requote(chain, Enum.GetValues<OptionType>().Select(type => market.Quote(30, farther, type)), Now);
        var slice = calibrator.Fit(chain, Now).Slices[0];

        Assert.Equal((farther, quotes.Count), (slice.HighestStrike, slice.Fit.Inside));
    }

    [Fact]
    public void WarmRefit_WithBadQuotesAndAnOmittedExpiry_AllocatesOnlyItsSurface()
    {
        var (calibrator, chain, surface) = Start();
        chain.Set(Market.Quote(500, 1000, OptionType.Put) with { Bid = 0 });
        long[] garbage = new long[8];
        for (int round = 0; round < garbage.Length; round++)
        {
            var moved = Market with { Vol = Ssvi(0.2 + 0.001 * (round % 2), -0.6, 1) };
            var quotes = Market.Quotes().Select(q => moved.Quote((q.Contract.Expiry - Now).TotalDays, q.Contract.Strike, q.Contract.Type));
            Requote(chain, quotes.Select((quote, i) => i % 13 == 0 ? quote with { Bid = 2 * quote.Ask } : quote), Now);
            (surface, garbage[round]) = Garbage.Of(() => calibrator.Fit(chain, Now), surface);
        }

        Assert.Equal((1, true), (surface.Omitted.Count, surface.Slices.All(slice => slice.Outliers.Count > 4)));
        Assert.Equal([0, 0, 0, 0], garbage[4..]);
    }

    [Fact]
    public void BadTick_IsLeftOutUntilItIsCorrected()
    {
        var (calibrator, chain, first) = Start();
        var quote = Market.Quote(30, Market.StrikesOf(30).ElementAt(15), OptionType.Put);
        chain.Set(quote with { Bid = quote.Bid * 10, Ask = quote.Ask * 10 });
        var during = calibrator.Fit(chain, Now);
        chain.Set(quote);

        Assert.Equal(quote.Contract.Strike, Assert.Single(during.Slices[1].Outliers).Strike);
        Assert.Equal(first.Value(quote.Contract).Iv, during.Value(quote.Contract).Iv, 2e-4);
        Assert.Empty(calibrator.Fit(chain, Now).Slices[1].Outliers);
    }

    [Theory]
    [InlineData(SpotRule.StickyStrike)]
    [InlineData(SpotRule.StickyMoneyness)]
    [InlineData(SpotRule.StickyLocalVol)]
    public void SpotMovesFirst_TheSurfaceFollowsByItsRule(SpotRule rule)
    {
        const double growth = 1.001, strike = 3900;
        var (calibrator, chain, _) = Start(new() { SpotRule = rule });
        var before = calibrator.Fit(chain, Later).At(In(91));
        chain.SetSpot(Market.Spot * growth, Later);
        var surface = SurfaceJson.Parse(SurfaceJson.Serialize(calibrator.Fit(chain, Later)));
        var (was, now) = (before.Value(strike, OptionType.Put), surface.At(In(91)).Value(strike, OptionType.Put));

        Assert.Equal(growth, now.Forward / was.Forward, 1e-12);
        Assert.Null(surface.FindArbitrage());
        if (rule == SpotRule.StickyLocalVol)
            Assert.Equal((was.SmileDelta + now.SmileDelta) / 2, (now.Price - was.Price) / (now.Forward - was.Forward), 2e-4);
        else
            Assert.Equal(before.Vol(rule == SpotRule.StickyStrike ? strike : strike / growth), now.Iv, 1e-12);
    }

    [Theory]
    [InlineData(SpotRule.StickyStrike)]
    [InlineData(SpotRule.StickyLocalVol)]
    public void SpotMovesFarWhileSomeExpiriesAreRequoted_NoArbitrageAppears(SpotRule rule)
    {
        var market = Market with { Days = [0.05, 7, 7.2, 7.3, 30] };
        var (calibrator, chain) = (new SurfaceCalibrator("XYZ", new() { SpotRule = rule }), market.Chain());
        var random = new Random(2);
        for (int second = 1; second <= 12; second++)
        {
            chain.SetSpot(market.Spot * (0.96 + 0.08 * random.NextDouble()), Now.AddSeconds(second));
            Requote(chain, [market.Quote(market.Days[second % 5], market.Spot, OptionType.Call)], Now.AddSeconds(second));
            Assert.Null(calibrator.Fit(chain, Now.AddSeconds(second)).FindArbitrage());
        }
    }

    [Fact]
    public void SpotMisprint_IsNotFollowedAndIsReported()
    {
        var (calibrator, chain, first) = Start();
        chain.SetSpot(Market.Spot * 10, Later);
        var surface = calibrator.Fit(chain, Later);

        Assert.Equal((SurfaceStatus.Degraded, first.Slices[0].Forward), (surface.Status, surface.Slices[0].Forward));
        Assert.Contains("jumped from 4000 to 40000", surface.Reason);
        Assert.Equal(
            first.At(In(30)).Value(4000, OptionType.Call).SpotDelta, surface.At(In(30)).Value(4000, OptionType.Call).SpotDelta, 1e-4);
    }

    [Fact]
    public void FitFails_TheLastGoodSurfaceStandsMarked_ForFiveMinutes()
    {
        var (calibrator, chain, first) = Start();
        Requote(chain, Market.Quotes().Select(quote => quote with { Bid = quote.Ask * 2 }), Later);
        var standing = calibrator.Fit(chain, Later);
        var option = new OptionContract(In(91), 4000, OptionType.Call);

        Assert.Equal((SurfaceStatus.Stale, ValueStatus.Stale), (standing.Status, standing.Value(option).Status));
        Assert.Contains("so that of 2025-03-21T14:00:00Z stands", standing.Reason);
        Assert.Equal(first.Value(option).Price, standing.Value(option).Price, 1e-9);
        Assert.Equal(SurfaceStatus.Empty, calibrator.Fit(chain, Now.AddMinutes(6)).Status);

        Requote(chain, Market.Quotes(), Now.AddMinutes(6));
        Assert.Equal(SurfaceStatus.Ok, calibrator.Fit(chain, Now.AddMinutes(6)).Status);
    }

    [Fact]
    public void DegradedSurfaceOrSlice_DegradesItsValues_InsideTheQuotesAndBeyond()
    {
        var whole = Market.Fit().WithStatus(SurfaceStatus.Degraded, "a check failed");
        var one = SurfaceJson.Parse(SurfaceJson.Serialize(Market.Fit()).Replace(
            "\"expiry\":\"2026-03-21T14:00:00Z\"", "\"expiry\":\"2026-03-21T14:00:00Z\",\"reason\":\"in doubt\"",
            StringComparison.Ordinal));
        ValueStatus[] Statuses(Surface surface) =>
            [.. new[] { 30, 300, 365, 500 }.Select(days => surface.Value(new(In(days), 4000, OptionType.Call)).Status)];

        Assert.All(Statuses(whole), status => Assert.Equal(ValueStatus.Degraded, status));
        Assert.Equal([ValueStatus.Ok, ValueStatus.Degraded, ValueStatus.Degraded, ValueStatus.Degraded], Statuses(one));
        Assert.Equal(ValueStatus.Stale, new[] { ValueStatus.Degraded, ValueStatus.Stale, ValueStatus.Extrapolated }.LeastTrusted());
    }

    [Fact]
    public void ExpiriesComeAndGo()
    {
        var (calibrator, chain, _) = Start();
        Requote(chain, Market.Quotes().Where(q => q.Contract.Expiry == In(30)).Select(q => q with { Bid = 0, Ask = 0 }), Later);
        Requote(chain, (Market with { Days = [60] }).Quotes(), Later);
        Requote(chain, [Market.Quote(500, 1000, OptionType.Put) with { Bid = 0 }], Later);
        var surface = calibrator.Fit(chain, Later);

        Assert.Equal([In(7), In(60), In(91), In(182), In(365)], surface.Slices.Select(slice => slice.Expiry));
        Assert.Equal(In(500), Assert.Single(surface.Omitted).Expiry);
        Assert.Null(surface.FindArbitrage());
        Assert.Equal(SurfaceStatus.Empty, calibrator.Fit(new OptionChain(), Later).Status);
    }

    [Theory]
    [InlineData("heat", 1, "spline")]
    [InlineData("spline", 3, "expansionOrder must be from 0 to 2, but is 3")]
    public void ImpossibleSetting_IsNamed(string model, int order, string expected) => Assert.Contains(
        expected, Assert.ThrowsAny<ArgumentException>(
            () => new SurfaceCalibrator("XYZ", new() { Model = model, ExpansionOrder = order })).Message);
}
