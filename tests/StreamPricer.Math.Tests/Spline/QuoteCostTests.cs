using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Inversion;
using StreamPricer.Math.Options;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Spline;
using StreamPricer.Math.Spline.Costs;
using StreamPricer.Math.Targets;
using StreamPricer.Math.Tests.Calibration;
using StreamPricer.Math.Time;
using static StreamPricer.Math.Spline.SplineBasis;

namespace StreamPricer.Math.Tests.Spline;

public class QuoteCostTests
{
    private const double Scale = 0.06, Half = 0.01;

    /// <summary>A skewed curve, with quotes from tail to tail whose mids lie above it by a log that depends on their index.</summary>
    private static SplineSlice Slice(QuoteLoss loss, Func<int, double> miss)
    {
        var slice = new SplineSlice(new ExpiryFit(KnownMarket.In(30)), 1) { Order = 1, Loss = loss };
        for (int i = 0; i < Size; i++)
            slice.Coefficients[i] = double.Log(Scale) + 0.3 * (double.Hypot(CentreOf(i), 1) - 1) - 0.1 * CentreOf(i);
        slice.Rescale(Scale);

        var (quotes, bands) = (new OptionQuote[301], new VolBand[301]);
        for (int i = 0; i < quotes.Length; i++)
        {
            double k = Scale * double.Sinh(-4.3 + 7.8 * i / quotes.Length), mid = slice.Table.At(k).LogDeviation + miss(i);
            quotes[i] = new(new(KnownMarket.In(30), double.Exp(k), k < 0 ? OptionType.Put : OptionType.Call), 1, 2, KnownMarket.Now);
            bands[i] = new(k, i % 11 == 0 ? 0 : double.Exp(mid - Half), double.Exp(mid + Half));
        }

        slice.Expiry.Load(quotes, bands, 1, KnownMarket.Now, VarianceClock.Create(ClockKind.Calendar, []), TimeSpan.FromMinutes(2));
        slice.LocateTargets();
        return slice;
    }

    [Theory]
    [InlineData(nameof(QuoteLoss.Coarse))]
    [InlineData(nameof(QuoteLoss.Close))]
    [InlineData(nameof(QuoteLoss.Final))]
    public void QuotesInsideOutsideAndFarOff_GradientMatchesBumps(string loss)
    {
        var slice = Slice(Enum.Parse<QuoteLoss>(loss), i => i % 37 == 0 ? 0.5 : 1.7 * Half * double.Sin(i));
        double[] jacobian = new double[SmileGrid.Nodes * Size], gradient = new double[Size];
        new SplineExpansion().Evaluate(slice.Coefficients, slice.Scale, slice.Order).WriteJacobian(jacobian);
        var (cost, mids) = (new QuoteCost(), new RowStack().Reset(jacobian));
        Assert.Equal(cost.Of(slice), cost.Linearise(slice, mids, new RowStack().Reset(jacobian)), 1e-9);
        mids.AddTo(new double[Size * Size], gradient);

        for (int i = 0; i < Size; i++)
        {
            double Bumped(double by)
            {
                slice.Coefficients[i] += by;
                slice.Expand();
                slice.Coefficients[i] -= by;
                return cost.Of(slice);
            }

            Assert.Equal((Bumped(1e-7) - Bumped(-1e-7)) / 4e-7, gradient[i], 1e-5 * gradient.Max(double.Abs));
        }
    }

    [Fact]
    public void Drift_IsTheMidsCommonMove_WhateverTheBadQuotesSay()
    {
        var slice = Slice(QuoteLoss.Final, i => i % 37 == 0 ? 0.5 : 1.5 * Half + 0.3 * Half * (i % 2 * 2 - 1));
        double[] drifts = new double[slice.Expiry.Targets.Count];
        QuoteDrift.Write(slice, drifts);

        Assert.All(drifts, drift => Assert.Equal(1.5 * Half, drift, 0.03 * Half));
    }
}
