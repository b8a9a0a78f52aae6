using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Smiles.Spline;
using StreamPricer.Math.Smiles.Spline.Costs;

namespace StreamPricer.Math.Tests.Smiles.Spline;

public class QuoteCostTests
{
    private const double Scale = 0.06, Half = 0.01;

    /// <summary>A skewed curve, with quotes from tail to tail whose mids lie above it by a log that depends on their index.</summary>
    private static SplineSlice Slice(QuoteLoss loss, Func<int, double> miss)
    {
        var slice = Slices.Of(30, Scale, u => 0.3 * (double.Hypot(u, 1) - 1) - 0.1 * u);
        slice.Charging = new(loss, Slack: 1);
        var (quotes, bands) = (new OptionQuote[301], new VolBand[301]);
        for (int i = 0; i < quotes.Length; i++)
        {
            double k = Scale * double.Sinh(-4.3 + 7.8 * i / quotes.Length), mid = slice.Table.At(k).LogDeviation + miss(i);
            quotes[i] = new(new(slice.Targets.Expiry, double.Exp(k), k < 0 ? OptionType.Put : OptionType.Call), 1, 2, Slices.Now);
            bands[i] = new(k, i % 11 == 0 ? 0 : double.Exp(mid - Half), double.Exp(mid + Half));
        }

        slice.Quotes.Load(quotes, bands);
        return slice;
    }

    [Theory]
    [InlineData(nameof(QuoteLoss.Coarse))]
    [InlineData(nameof(QuoteLoss.Close))]
    [InlineData(nameof(QuoteLoss.Final))]
    public void QuotesInsideOutsideAndFarOff_GradientMatchesBumps(string loss)
    {
        var slice = Slice(Enum.Parse<QuoteLoss>(loss), i => i % 37 == 0 ? 0.5 : 1.7 * Half * double.Sin(i));
        Slices.AssertGradientMatchesBumps(slice, QuoteCost.Of, bump: 1e-7);
    }

    [Fact]
    public void Drift_IsTheMidsCommonMove_WhateverTheBadQuotesSay()
    {
        var slice = Slice(QuoteLoss.Final, i => i % 37 == 0 ? 0.5 : 1.5 * Half + 0.3 * Half * (i % 2 * 2 - 1));
        double[] drifts = new double[slice.Quotes.Count];
        QuoteDrift.Write(slice, drifts);

        Assert.All(drifts, drift => Assert.Equal(1.5 * Half, drift, 0.03 * Half));
    }
}
