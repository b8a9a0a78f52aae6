using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Calibration.Steadiness;

/// <summary>What an earlier surface says when the quotes come back, few at first.</summary>
public class GapTests
{
    private static readonly KnownMarket Market = new() { Days = [182], Yield = -0.07 };
    private static readonly double FarStrike = Market.StrikeAt(-3, 182);

    private static SurfaceCalibrator Taught()
    {
        var calibrator = new SurfaceCalibrator("XYZ");
        calibrator.Fit(Market.Chain(), Now);
        return calibrator;
    }

    /// <summary>The market as it would be quoted later, at the same vols.</summary>
    private static Surface After(SurfaceCalibrator calibrator, double hours, KnownMarket market, params IEnumerable<double> strikes)
    {
        var (chain, time) = (new OptionChain(), Now.AddHours(hours));
        calibrator.Fit(chain, Now.AddHours(hours / 2));
        chain.SetSpot(market.Spot, time);
        foreach (double strike in strikes)
        {
            var quote = market.Quote(182 - hours / 24, strike, strike < market.Forward(182) ? OptionType.Put : OptionType.Call);
            chain.Set(quote with { Contract = quote.Contract with { Expiry = In(182) }, Time = time });
        }

        return calibrator.Fit(chain, time);
    }

    [Fact]
    public void OneFarQuoteAfterANight_LeavesTheForwardAndTheSmileAsTheyWere_AndSaysSo()
    {
        var surface = After(Taught(), 16, Market, FarStrike);

        Assert.Equal(1, surface.Slices[0].Forward / Market.Forward(182), 5e-4);
        foreach (double strike in new[] { -2, -1, 0, 1, 2 }.Select(deviations => Market.StrikeAt(deviations, 182)))
            Assert.Equal(Market.TrueVol(strike, 182), surface.At(In(182)).Vol(strike), 0.005);
        Assert.Equal(SurfaceStatus.Degraded, surface.Status);
        Assert.Contains("leans on that of 2025-03-21T14:00:00Z", surface.Reason);
        Assert.True(After(new("XYZ"), 16, Market, FarStrike).Slices[0].AtmVol > 0.22, "one quote alone must not be enough");
    }

    [Fact]
    public void Error_GrowsWithTheMemorysAge_TowardsThatOfNoMemory()
    {
        static double Error(Surface surface) => surface.At(In(182)).VolError(Market.Forward(182)) / surface.Slices[0].AtmVol;
        double[] errors =
        [
            Error(Market.Fit()),
            .. new[] { 1, 24, 240 }.Select(hours => Error(After(Taught(), hours, Market, FarStrike))),
            Error(After(new("XYZ"), 240, Market, FarStrike)),
        ];

        Assert.All(errors.Zip(errors[1..]), pair => Assert.True(pair.Second > pair.First, string.Join(", ", errors)));
    }

    [Fact]
    public void MarketThatMovedInTheGap_IsFollowedFromItsFirstQuotes()
    {
        var moved = Market with { Vol = Ssvi(0.35, -0.8, 1), Strikes = (-2, -1, 3) };
        var (chain, later) = (moved.Chain(moved.Quotes().Select(quote => quote with { Time = Now.AddMinutes(10) })), Now.AddMinutes(10));
        var (surface, cold) = (Taught().Fit(chain, later), new SurfaceCalibrator("XYZ").Fit(chain, later));

        Assert.Equal((6, 6), (surface.Fit.Quotes, surface.Fit.Inside));
        Assert.Equal(0.35, surface.Slices[0].AtmVol, 0.002 + double.Abs(cold.Slices[0].AtmVol - 0.35));
    }

    [Fact]
    public void WingThatIsWithdrawn_KeepsItsShape_AndRidesOnTheLevel()
    {
        static KnownMarket Steep(double vol) => Market with { Vol = (k, years) => vol * double.Hypot(1, double.Min(0, k / vol + 0.5) / 3) };
        var (calibrator, chain, higher) = (new SurfaceCalibrator("XYZ"), new OptionChain(), Steep(0.22) with { Strikes = (-0.5, 2, 9) });
        calibrator.Fit(Steep(0.2).Chain(), Now);
        higher.Quotes().ForEach(quote => chain.Set(quote with { Time = Now.AddSeconds(5) }));
        double Miss(SurfaceCalibrator fitter) =>
            double.Abs(fitter.Fit(chain, Now.AddSeconds(5)).At(In(182)).Vol(FarStrike) - higher.TrueVol(FarStrike, 182));

        Assert.InRange(Miss(calibrator), 0, double.Min(0.003, Miss(new("XYZ")) / 2));
    }

    [Fact]
    public void StandingQuotes_AreNotCountedAgain_HoweverOftenTheyAreFitted()
    {
        var market = Market with { Strikes = (-2, 1, 7), HalfSpread = 0.01 };
        var (calibrator, chain) = (new SurfaceCalibrator("XYZ"), market.Chain());
        var warm = Enumerable.Range(0, 9).Select(step => calibrator.Fit(chain, Now.AddSeconds(31 * step))).ToList()[^1];
        var cold = new SurfaceCalibrator("XYZ").Fit(chain, warm.Time);

        Assert.All(cold.Slices[0].Fitted.Errors.Zip(warm.Slices[0].Fitted.Errors), pair => Assert.Equal(1, pair.Second / pair.First, 0.02));
    }

    [Fact]
    public void SavedMemory_ActsAsTheFirstDid_AndAStoredSurfaceNearlySo()
    {
        var (restored, seeded) = (new SurfaceCalibrator("XYZ"), new SurfaceCalibrator("XYZ"));
        restored.RestoreMemory(Taught().SaveMemory());
        seeded.Learn(SurfaceJson.Parse(SurfaceJson.Serialize(Market.Fit())));
        double expected = After(Taught(), 16, Market, FarStrike).Slices[0].AtmVol;

        Assert.Equal(expected, After(restored, 16, Market, FarStrike).Slices[0].AtmVol);
        Assert.Equal(expected, After(seeded, 16, Market, FarStrike).Slices[0].AtmVol, 0.001);
    }

    [SharedFact]
    public void BtcTape_AcrossItsGaps_NoVolAtTheMoneyJumpsByFourPoints()
    {
        var (calibrator, last, jumps) = (new SurfaceCalibrator("BTC"), new Dictionary<DateTimeOffset, double>(), new List<double>());
        foreach (var (_, chain, time) in MarketChains.Play("market/quotes/tape-btc-2020-01-21.csv.gz"))
        {
            foreach (var slice in calibrator.Fit(chain, time).Slices)
            {
                jumps.Add(double.Abs(slice.AtmVol - last.GetValueOrDefault(slice.Expiry, slice.AtmVol)));
                last[slice.Expiry] = slice.AtmVol;
            }
        }

        Assert.InRange(jumps.Max(), 0.001, 0.04);
    }
}
