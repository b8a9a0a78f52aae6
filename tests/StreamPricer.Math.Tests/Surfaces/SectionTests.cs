using MathNet.Numerics.Integration;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Tests.Calibration;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Surfaces;

public class SectionTests
{
    private static readonly KnownMarket Market = new();
    private static readonly Surface Fitted = Market.Fit();

    [Theory]
    [InlineData(OptionType.Call, 3, PremiumUnit.Cash)]
    [InlineData(OptionType.Put, 91, PremiumUnit.Cash)]
    [InlineData(OptionType.Put, 500, PremiumUnit.Cash)]
    [InlineData(OptionType.Call, 60, PremiumUnit.Underlying)]
    public void Greeks_MatchBumpsOfTheCashValue(OptionType type, double days, PremiumUnit premium)
    {
        var value = Fitted.Value(new(In(days), 3950, type, Premium: premium));
        double Cash(double forward = 0, double vol = 0, double years = 0) => Black.Price(
            type, value.Forward + forward, 3950, value.Years + years, value.Iv + vol, double.Pow(value.Discount, 1 + years / value.Years));

        Assert.Equal(premium == PremiumUnit.Cash ? Cash() : Cash() / value.Forward, value.Price, 1e-10);
        Assert.Equal((Cash(forward: 0.01) - Cash(forward: -0.01)) / 0.02, value.Delta, 1e-7);
        Assert.Equal((Cash(forward: 0.1) - 2 * Cash() + Cash(forward: -0.1)) / 0.01, value.Gamma, 1e-8);
        Assert.Equal((Cash(vol: 1e-5) - Cash(vol: -1e-5)) / 2e-5, value.Vega, 1e-4);
        Assert.Equal((Cash(years: -1e-6) - Cash(years: 1e-6)) / 2e-6, value.Theta, 1e-3);

        double Delta(double vol = 0, double years = 0) => (Cash(0.05, vol, years) - Cash(-0.05, vol, years)) / 0.1;
        double AtRate(double rise) => double.Exp(-rise * value.Years) * Cash(value.Forward * (double.Exp(rise * value.Years) - 1));
        Assert.Equal(1, (Delta(vol: 1e-4) - Delta(vol: -1e-4)) / 2e-4 / value.Vanna, 1e-4);
        Assert.Equal(1, (Cash(vol: 1e-4) - 2 * Cash() + Cash(vol: -1e-4)) / 1e-8 / value.Volga, 1e-3);
        Assert.Equal(1, (Delta(years: -1e-5) - Delta(years: 1e-5)) / 2e-5 / value.Charm, 1e-4);
        Assert.Equal(1, (AtRate(1e-5) - AtRate(-1e-5)) / 2e-5 / value.Rho, 1e-6);
    }

    [Theory]
    [InlineData(3, ExerciseStyle.European, PremiumUnit.Cash, 1e-9)]
    [InlineData(60, ExerciseStyle.European, PremiumUnit.Underlying, 1e-9)]
    [InlineData(500, ExerciseStyle.American, PremiumUnit.Cash, 1e-3)]
    public void ChainGreeks_OfMoreStrikesThanABatch_AreEachStrikes(double days, ExerciseStyle exercise, PremiumUnit unit, double tolerance)
    {
        var section = Fitted.At(In(days));
        double[] strikes = [.. Enumerable.Range(0, 301).Select(step => 5500.0 - 10 * step)];
        var chain = new StrikeGreeks?[strikes.Length];

        section.ChainGreeks(strikes, chain, exercise, unit);

        foreach (var (strike, greeks) in strikes.Zip(chain))
        {
            Assert.Equal(
                Numbers(section.Greeks(strike, exercise, unit)!.Value), Numbers(greeks!.Value),
                (a, b) => double.Abs(a - b) <= tolerance * double.Max(1, double.Abs(a)));
        }

        Assert.Throws<ArgumentException>(() => section.ChainGreeks(strikes, chain.AsSpan(1)));
        Assert.Throws<ArgumentOutOfRangeException>(() => section.ChainGreeks([0], chain.AsSpan(0, 1)));

        static double[] Numbers(StrikeGreeks at) => [at.Iv, 1e4 * at.SmileSlope, 1e4 * at.HedgeSlope, .. Of(at.Call), .. Of(at.Put)];
        static double[] Of(OptionGreeks option) => [option.Price, option.Delta, 1e3 * option.Gamma, option.Vega / 100, option.Theta / 100];
    }

    [Theory]
    [InlineData(0)]
    [InlineData(60)]
    public void SpotGreeks_MatchBumpsOfTheSpotAndTheRate(double dividend)
    {
        var value = Market.Fit(settings: new() { Dividends = [new(In(45), dividend)] }).Value(new(In(91), 3950, OptionType.Call));
        double paid = dividend * double.Exp(-Market.Rate * 45 / 365), growth = value.Forward / (Market.Spot - paid);
        double Price(double spot) => Black.Price(OptionType.Call, (spot - paid) * growth, 3950, value.Years, value.Iv, value.Discount);
        Assert.Equal((Price(Market.Spot + 0.01) - Price(Market.Spot - 0.01)) / 0.02, value.SpotDelta, 1e-5);
        Assert.Equal(Price(Market.Spot + 1) - 2 * Price(Market.Spot) + Price(Market.Spot - 1), value.SpotGamma, 1e-8);

        double AtRate(double rise) => Black.Price(
            OptionType.Call, (Market.Spot - paid * double.Exp(-rise * 45 / 365)) * growth * double.Exp(rise * value.Years), 3950,
            value.Years, value.Iv, value.Discount * double.Exp(-rise * value.Years));
        Assert.Equal(1, (AtRate(1e-5) - AtRate(-1e-5)) / 2e-5 / value.Rho, 1e-3);
    }

    [Fact]
    public void Rho_OfAnOptionOnItsOwnFuture_IsOnlyItsDiscounting()
    {
        var value = Market.Fit(settings: new() { SeparateFutures = true }).Value(new(In(91), 3950, OptionType.Call));
        Assert.Equal((-value.Years * value.Price, double.NaN), (value.Rho, value.SpotGamma));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(60)]
    [InlineData(800)]
    public void UnlistedExpiry_CarriesOnTheCurves(double days)
    {
        Assert.Equal(1, Fitted.At(In(days)).Forward / Market.Forward(days), 2e-4);
        Assert.Equal(double.Exp(-Market.Rate * days / 365), Fitted.At(In(days)).Discount, 5e-4);
    }

    [Fact]
    public void KnownDividend_DropsTheForwardOnItsDate()
    {
        var before = Market with { Days = [30], Rate = 0, Yield = 0 };
        var after = before with { Spot = 3950, Days = [91] };
        var surface = before.Fit([.. before.Quotes(), .. after.Quotes()], new() { Dividends = [new(In(45), 50)] });

        Assert.Equal(4000, surface.At(In(44)).Forward, 0.2);
        Assert.Equal(3950, surface.At(In(46)).Forward, 0.2);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(30)]
    [InlineData(130)]
    public void Density_IsTheButterflyAndIntegratesToOne(double days)
    {
        var section = Fitted.At(In(days));
        double Call(double strike) => section.Value(strike, OptionType.Call).Price / section.Discount;
        double InU(double u) =>
            section.Density(4000 * double.Exp(0.02 * double.Sinh(u))) * 4000 * double.Exp(0.02 * double.Sinh(u)) * 0.02 * double.Cosh(u);

        Assert.Equal((Call(3900.1) - 2 * Call(3900) + Call(3899.9)) / 0.01, section.Density(3900), 1e-7);
        Assert.Equal(1, SimpsonRule.IntegrateComposite(InU, -7, 6, 4000), 1e-5);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(45)]
    public void Evaluate_AgreesWithValue(double days)
    {
        var section = Fitted.At(In(days));
        double[] strikes = [.. Enumerable.Range(0, 301).Select(i => 100.0 + 40 * i)], vols = new double[301], deltas = new double[301];
        double[] smileDeltas = new double[301];
        section.Evaluate(strikes, vols, deltas, smileDeltas);
        foreach (var (i, value) in strikes.Select(strike => section.Value(strike, OptionType.Call)).Index())
        {
            Assert.Equal(value.Iv, vols[i], 1e-12);
            Assert.Equal(value.Delta, deltas[i], 1e-12);
            Assert.Equal(value.SmileDelta, smileDeltas[i], 1e-12);
        }
    }

    [Theory]
    [InlineData(ExerciseStyle.European, PremiumUnit.Underlying)]
    [InlineData(ExerciseStyle.American, PremiumUnit.Cash)]
    public void QuoteVol_UndoesValue(ExerciseStyle exercise, PremiumUnit premium)
    {
        var option = new OptionContract(In(365), 4300, OptionType.Put, exercise, premium);
        Assert.Equal(Fitted.Value(option).Iv, Fitted.At(In(365)).QuoteVol(option, Fitted.Value(option).Price)!.Value, 1e-6);
        Assert.Null(Fitted.At(In(365)).QuoteVol(option, 1e-9));
    }

    [Theory]
    [InlineData(30, 4000, ValueStatus.Ok)]
    [InlineData(60, 4000, ValueStatus.Ok)]
    [InlineData(30, 2000, ValueStatus.Extrapolated)]
    [InlineData(3, 4000, ValueStatus.Extrapolated)]
    [InlineData(400, 4000, ValueStatus.Extrapolated)]
    [InlineData(30, 0, ValueStatus.Unavailable)]
    [InlineData(0, 4000, ValueStatus.Unavailable)]
    public void Status_SaysWhetherQuotesBackTheValue(double days, double strike, ValueStatus expected)
    {
        var value = Fitted.Value(new(In(days), strike, OptionType.Put));
        Assert.Equal((expected, expected == ValueStatus.Ok), (value.Status, value.Reason is null));
        Assert.Equal(expected == ValueStatus.Unavailable, double.IsNaN(value.Price));
    }

    [Fact]
    public void Variance_AccruesLittleOverAListedNamesWeekend_AndInALumpAtAnEvent()
    {
        // The surface is as of a Friday, and day 7 is the next one.
        static double Accrued(Surface surface, double from, double to) =>
            double.Pow(surface.At(In(to)).Vol(4000), 2) * to - double.Pow(surface.At(In(from)).Vol(4000), 2) * from;
        var listed = new SurfaceCalibrator("SPX").Fit(Market.Chain(), Now);
        var withEvent = Market.Fit(settings: new() { Events = [new(In(10.5), Days: 5)] });

        Assert.InRange(Accrued(listed, 8, 9) / Accrued(listed, 11, 12), 0.01, 0.2);
        Assert.Equal(1, Accrued(Fitted, 8, 9) / Accrued(Fitted, 11, 12), 0.02);
        Assert.Equal(6, Accrued(withEvent, 10, 11) / Accrued(withEvent, 11, 12), 0.1);
    }
}
