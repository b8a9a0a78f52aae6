using System.Text.RegularExpressions;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Expansions;
using StreamPricer.Math.Models;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;
using static StreamPricer.Math.Tests.Smiles.Parametric.ModelMarket;

namespace StreamPricer.Math.Tests.Smiles.Parametric;

public partial class ParametricSurfaceTests
{
    private static readonly ModelMarket Skewed = new((k, _) => 0.22 * double.Pow(k, -0.3), 0.1, 0.5, 1);

    public static TheoryData<string> Models => [.. SurfaceCalibrator.Models.Where(name => name != "spline")];

    [SharedTheory]
    [MemberData(nameof(Models))]
    public void RealChain_IsFittedWhole_AndItsArbitrageIsReported(string model)
    {
        var (underlying, chain, time) = MarketChains.Load("market/quotes/spx-2019-05-13.csv");
        var surface = new SurfaceCalibrator(underlying, new() { Model = model }).Fit(chain, time);
        var reference = new SurfaceCalibrator(underlying).Fit(chain, time);

        Assert.Equal(reference.Slices.Count, surface.Slices.Count);
        Assert.InRange(surface.Slices.Zip(reference.Slices).Average(pair => double.Abs(pair.First.AtmVol - pair.Second.AtmVol)), 0, 0.025);
        Assert.All(surface.Slices, slice => Assert.InRange(surface.At(slice.Expiry).Vol(slice.LowestStrike), 0.05, 3));
        Assert.NotNull(surface.FindArbitrage());
        Assert.Equal(SurfaceStatus.Degraded, surface.Status);
        Assert.Contains("arbitrage", surface.Reason);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void PublishedSurface_PricesTheSameWhenReadBack(string model)
    {
        var surface = Skewed.Fit(model);
        var read = SurfaceJson.Parse(SurfaceJson.Serialize(surface, 1));

        Assert.Equal(model, read.Model);
        foreach (var option in new OptionContract[] { new(Expiry(0.5), 90, OptionType.Put), new(Expiry(0.7), 250, OptionType.Call) })
        {
            var value = surface.Value(option);
            Assert.Equal(value, read.Value(option));
            Assert.All([value.Iv, value.Price, value.SmileDelta, value.IvError], number => Assert.True(double.IsFinite(number)));
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Message_WithAnImpossibleParameter_IsRefused(string model)
    {
        string json = Scale().Replace(SurfaceJson.Serialize(Skewed.Fit(model), 1), "$0-");
        Assert.Contains("positive", Assert.Throws<FormatException>(() => SurfaceJson.Parse(json)).Message);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Refit_LeavesStandingQuotesAlone_AndFollowsNewOnes(string model)
    {
        var calibrator = new SurfaceCalibrator("TEST", new() { Model = model });
        var chain = Skewed.Quote(new OptionChain(), Now);
        var first = calibrator.Fit(chain, Now);
        var again = calibrator.Fit(chain, Now.AddSeconds(1));
        new ModelMarket((k, _) => 0.3 * double.Pow(k, -0.3), 0.1, 0.5, 1).Quote(chain, Now.AddSeconds(2));
        var moved = calibrator.Fit(chain, Now.AddSeconds(2));

        Assert.All(again.Slices.Zip(first.Slices), pair => Assert.True(pair.First.HasValuesOf(pair.Second)));
        Assert.All(moved.Slices, slice => Assert.Equal(0.3, slice.AtmVol, 1e-3));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void OneBadVol_BarelyMovesTheFit_AndIsNamed(string model)
    {
        Slice Fitted(double bad) => SurfaceCalibrator
            .FitVols("TEST", Now, Enumerable.Range(-10, 21).Select(i => Quote(1, 100 + 2 * i, i == 0 ? bad : 0.2)), new() { Model = model })
            .Slices[0];

        Assert.Equal(Fitted(0.2).AtmVol, Fitted(0.4).AtmVol, 3e-4);
        Assert.Equal(100, Assert.Single(Fitted(0.4).Outliers).Strike);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void OneQuote_IsMet_AndLeavesTheWingsUnsure(string model)
    {
        var section = SurfaceCalibrator.FitVols("TEST", Now, [Quote(0.5, 100, 0.2)], new() { Model = model }).At(Expiry(0.5));

        Assert.Equal(0.2, section.Vol(100), 5e-4);
        Assert.True(section.VolError(75) > 5 * section.VolError(100));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void FlatMarket_IsOk(string model)
    {
        var surface = new ModelMarket((_, _) => 0.25, 0.1, 0.5, 1, 2).Fit(model);
        Assert.Equal((SurfaceStatus.Ok, null, null), (surface.Status, surface.Reason, surface.FindArbitrage()));
    }

    [Theory]
    [InlineData("svi")]
    [InlineData("sabr")]
    [InlineData("quadratic")]
    public void VarianceThatFalls_IsPublishedAsDegraded(string model)
    {
        var surface = new ModelMarket((_, t) => t < 1 ? 0.3 : 0.2, 0.8, 1).Fit(model);

        Assert.Equal((SurfaceStatus.Degraded, SurfaceStatus.Degraded), (surface.Status, surface.Slices[1].Status));
        Assert.Contains("calendar arbitrage", surface.Reason);
    }

    [Fact]
    public void Cev_PublishesThePapersVolAndDelta()
    {
        var surface = new ModelMarket((k, t) => 0.3 * double.Pow(k, -0.5 * t), 1, 2).Fit("cev");
        var (slice, section) = (surface.Slices[1], surface.At(Expiry(2)));
        var periods = Parameter(slice, "until").Zip(Parameter(slice, "nu"), Parameter(slice, "beta"));
        var model = new CevModel(periods.Select(p => new CevPeriod(p.First, p.Second, p.Third)));
        var expansion = new ProxyExpansion(model, new SpotMarket(1), 2);

        foreach (double k in new[] { 0.7, 1, 1.4 })
        {
            var value = section.Value(k * section.Forward, OptionType.Call);
            Assert.Equal(expansion.ImpliedVol(k), value.Iv, 1e-7);
            Assert.Equal(expansion.Delta(OptionType.Call, k), value.SmileDelta / section.Discount, 1e-5);
        }
    }

    private static VolQuote Quote(double years, double strike, double vol) => new(Expiry(years), 100, strike, vol, Spread: 0.001);

    [GeneratedRegex("\"(nu\":\\[|(sigma|alpha|v0)\":)")]
    private static partial Regex Scale();
}
