using StreamPricer.Math.Calibration;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Tests.Calibration;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;
using static StreamPricer.Math.Tests.Carry.ImpliedTerms.Stocks;

namespace StreamPricer.Math.Tests.Carry.ImpliedTerms;

public class KnownStockTests
{
    private static readonly KnownMarket Payer = Plain with { Dividends = Quarterly(18, 1), Days = Plain.Days[..12] };
    private static readonly KnownMarket Reporter = Plain with { Events = Quarterly(11, 0.06), Days = Plain.Days[..12] };

    [Fact]
    public void Fit_ThreeExpiriesFarApart_FindsTheQuarterlyDividends()
    {
        var surface = (Plain with { Days = [3, 73, 381], Dividends = Quarterly(10, 0.5), Strikes = (-2.4, 2.4, 12) }).Fit();

        Assert.Equal(SurfaceStatus.Ok, surface.Status);
        Assert.Equal(0.5, surface.Dividends[0].Amount, 0.1);
    }

    [Fact]
    public void Fit_ToldARateThatTheQuotesDeny_InventsNoDividendToMakeUpForIt()
    {
        var market = Flat(0.2, halfWidth: 0.01) with { Days = [60, 240], Strikes = (-0.7, 0.6, 9), Exercise = ExerciseStyle.American };

        Assert.Empty(market.Fit(settings: new() { Rates = [new(1, 0.02)] }).Dividends);
    }

    [Fact]
    public void Fit_OverPricesRatesSchedulesAndSpreads_FindsTheTerms() =>
        Assert.All(Enumerable.Range(0, 32).Select(Random), market => Assert.Empty(Faults(market.Fit(), market)));

    [Theory]
    [InlineData(3)]
    [InlineData(6.8)]
    [InlineData(27.75)]
    [InlineData(28.25)]
    public void Fit_ADividendBeforeTheFirstExpiryOrOnAnExpirysEve_IsPlacedOnItsSide(double day)
    {
        var market = Payer with { Dividends = Quarterly(day, 0.6) };

        Assert.Empty(Faults(market.Fit(), market));
    }

    [Fact]
    public void Fit_DeepCalls_DateADividendWithinItsWindow()
    {
        var market = Plain with { Dividends = [(80, 3)], Days = [28, 56, 91, 182] };

        var dividend = Assert.Single(market.Fit().Dividends);

        Assert.Equal((In(56), In(91), true), (dividend.Earliest, dividend.Latest, dividend.Implied));
        Assert.Equal(80, DaysTo(dividend.Time), 2.0);
        Assert.Equal(3, dividend.Amount, 3 * dividend.Error!.Value);
    }

    [Fact]
    public void Fit_AnEvenYieldOrAFutureOrCoins_InventsNoDividend()
    {
        var index = Plain with { Exercise = ExerciseStyle.European, Yield = 0.02, QuotedSpot = 1.01 };

        Assert.Empty(index.Fit().Dividends);
        Assert.Empty((index with { Premium = PremiumUnit.Underlying, Dividends = Payer.Dividends }).Fit().Dividends);
        Assert.Empty((Plain with { Yield = Plain.Rate }).Fit().Dividends);
        Assert.Empty(Payer.Fit(settings: new() { SeparateFutures = true }).Dividends);
        Assert.All(index.Fit().Slices, slice => Assert.Equal(0.02, slice.Borrow!.Value, 0.003));
    }

    [Fact]
    public void Fit_ASmoothTermStructure_InventsNoEvent() => Assert.All(new[] { 0.5, 2.5 }, ratio =>
    {
        // Variance reverts to its mean over two months, as in Heston's model.
        double Vol(double years) => 0.25 * double.Sqrt(1 + (ratio - 1) * (1 - double.Exp(-6 * years)) / (6 * years));

        Assert.Empty((Plain with { Vol = (_, years) => Vol(years) }).Fit().Events);
    });

    [Fact]
    public void Fit_AConfiguredDividend_WinsAndLaterOnesAreImplied()
    {
        var surface = Payer.Fit(settings: new() { Dividends = [new CashDividend(In(18), 1.005)] });

        Assert.Equal((In(18), 1.005, false), (surface.Dividends[0].Time, surface.Dividends[0].Amount, surface.Dividends[0].Implied));
        Assert.Equal(3, surface.Dividends.Count);
        Assert.All(surface.Dividends.Skip(1), dividend => Assert.Equal((true, 1), (dividend.Implied, double.Round(dividend.Amount, 1))));
    }

    [Fact]
    public void Fit_WithImplyingTurnedOff_HasNoTermsAndSaysWhatIsMissing()
    {
        var market = Payer with { Events = Reporter.Events };

        var surface = market.Fit(settings: new() { ImplyDividends = false, ImplyEvents = false });

        Assert.Equal((0, 0, SurfaceStatus.Degraded), (surface.Dividends.Count, surface.Events.Count, surface.Status));
        Assert.Contains("cash dividend", surface.Reason, StringComparison.Ordinal);
        Assert.All(
            surface.Slices.Where(slice => double.Abs(-double.Log(slice.Discount) / slice.Years - market.Rate) > 0.08),
            slice => Assert.Equal(SurfaceStatus.Degraded, slice.Status));
    }

    [Fact]
    public void Fit_ConfiguredEvents_KeepTheirDatesAndGetTheSizesThatTheyLack()
    {
        var surface = Reporter.Fit(settings: new() { Events = [new VarianceEvent(In(11), 0), new VarianceEvent(In(102), 30)] });

        var (sized, given) = (surface.Events[0], surface.Events[1]);
        Assert.Equal((In(11), In(11), true), (sized.Time, sized.Latest, sized.Implied));
        Assert.Equal(0.06, sized.Move!.Value, 0.002);
        Assert.Equal(365 * 0.06 * 0.06 / (0.22 * 0.22), sized.Days, 1.5);
        Assert.Equal((In(102), 30, false), (given.Time, given.Days, given.Implied));
        Assert.Equal(3, surface.Events.Count);
    }

    [Fact]
    public void Vol_BetweenExpiriesAroundAnEvent_StepsAtItAndIsUnsureInItsWindow()
    {
        var market = Reporter with { Days = [7, 21, 28, 35, 56, 91] };
        var told = market.Fit(settings: new() { Events = [new VarianceEvent(In(11), 0)] });
        var implied = market.Fit();

        Assert.All(new[] { 8, 10, 12, 15, 20 }, day =>
        {
            double truth = market.TrueVol(100, day);
            Assert.Equal(truth, told.At(In(day)).Vol(100), 0.004);
            Assert.Equal(truth, implied.At(In(day)).Vol(100), 2 * implied.At(In(day)).VolError(100));
        });
        Assert.True(implied.At(In(12)).VolError(100) > 3 * told.At(In(12)).VolError(100));
    }

    [Theory]
    [InlineData(-0.08, 0, ExerciseStyle.European, "rate that cannot be believed")]
    [InlineData(0.02, -0.15, ExerciseStyle.American, "outgrows the rate")]
    public void Fit_ACarryThatNoMarketHas_IsNotOk(double rate, double yield, ExerciseStyle exercise, string cause)
    {
        var surface = (Plain with { Rate = rate, Yield = yield, Exercise = exercise, Vol = Skewed(0.4, 0), Days = [28, 56, 91] }).Fit();

        Assert.Equal(SurfaceStatus.Degraded, surface.Status);
        Assert.Contains(cause, surface.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void Json_OfImpliedTerms_ReadsBackTheSame()
    {
        var surface = (Payer with { Events = Reporter.Events, Yield = 0.01 }).Fit();

        var read = SurfaceJson.Parse(SurfaceJson.Serialize(surface));

        Assert.Equal(surface.Dividends, read.Dividends);
        Assert.Equal(surface.Events, read.Events);
        Assert.Equal(surface.Slices.Select(slice => slice.Borrow), read.Slices.Select(slice => slice.Borrow));
    }
}
