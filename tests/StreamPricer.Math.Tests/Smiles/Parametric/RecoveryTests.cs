using StreamPricer.Math.Approximations;
using StreamPricer.Math.Exact;
using StreamPricer.Math.Expansions;
using StreamPricer.Math.Models;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using static StreamPricer.Math.Tests.Smiles.Parametric.ModelMarket;

namespace StreamPricer.Math.Tests.Smiles.Parametric;

/// <summary>Where a market comes from exact prices, the tolerance also covers the error of the expansion that is fitted.</summary>
public class RecoveryTests
{
    [Fact]
    public void Cev_InTwoPeriods_IsRecovered()
    {
        var surface = new ModelMarket((k, t) => ExactCev.Value(1, k, t, [0.25, 0.2], [0.8, 0.3], [0.5, 1]).Vol.Vol, 0.5, 1).Fit("cev");

        AssertSound(surface);
        AssertRecovered([surface.Slices[1]], 0.01, 0.25, 0.2, 0.8, 0.3);
    }

    [Fact]
    public void Quadratic_IsRecovered()
    {
        var surface = new ModelMarket((k, t) => ExactQuadratic.Value(1, k, t, 0.2, -0.5, 0.1).Vol.Vol, 0.25, 1).Fit("quadratic");

        Assert.Equal(surface.Fit.Quotes, surface.Fit.Inside);
        AssertRecovered(surface.Slices, 0.01, 0.2, -0.5, 0.1);
    }

    [Fact]
    public void Sabr_IsRecovered()
    {
        // β and ρ both tilt the smile and are told apart only by its third derivative, so the expansion's error shows in them.
        var surface = new ModelMarket((k, t) => ExactSabr.Value(1, k, t, 0.25, 0.4, 0.25).Vol.Vol, 0.25, 0.5).Fit("sabr");

        Assert.Equal(surface.Fit.Quotes, surface.Fit.Inside);
        AssertRecovered(surface.Slices, 0.08, 0.25, 0.4, 0.25, 0);
    }

    [Theory]
    [InlineData("sabr", new[] { 0.25, 0.4, 0.45, -0.5 })]
    [InlineData("heston", new[] { 0.07, 1.15, 0.04, 0.3, -0.6 })]
    [InlineData("three-halves", new[] { 0.1, 2, 0.06, 0.8, -0.85 })]
    public void TwoFactorModel_FromItsOwnExpansion_IsRecoveredClosely(string name, double[] p)
    {
        TwoFactorModel model = name switch
        {
            "sabr" => new SabrModel(p[0], p[1], p[2], p[3]),
            "heston" => new HestonModel(p[0], p[1], p[2], p[3], p[4]),
            _ => new ThreeHalvesModel(p[0], p[1], p[2], p[3], p[4]),
        };
        var market = new ModelMarket((k, t) => OperatorExpansion.Taylor(model, new SpotMarket(1), t).ImpliedVol(k), 0.25, 0.5, 1, 2);
        AssertRecovered(market.Fit(name).Slices, 0.005, p);
    }

    [Fact]
    public void Heston_IsRecovered()
    {
        var surface = new ModelMarket((k, t) => ExactHeston.Value(1, k, t, 0.07, 1.15, 0.04, 0.2, -0.4).Vol.Vol, 0.1, 0.25, 0.5, 1, 2)
            .Fit("heston");

        AssertRecovered(surface.Slices, 0.02, 0.07, 1.15, 0.04, 0.2, -0.4);
    }

    [Fact]
    public void ThreeHalves_IsRecovered()
    {
        var surface = new ModelMarket((k, t) => ExactThreeHalves.Value(1, k, t, 0.1, 2, 0.06, 0.8, -0.85).Vol.Vol, 0.1, 0.25, 0.5)
            .Fit("three-halves");

        AssertRecovered(surface.Slices, 0.08, 0.1, 2, 0.06, 0.8, -0.85);
    }

    [Fact]
    public void Svi_IsRecovered()
    {
        var surface = new ModelMarket((k, t) => Svi.Vol(1, k, t, 0.02, 0.1, -0.6, 0.05, 0.2), 1).Fit("svi");

        AssertSound(surface);
        AssertRecovered(surface.Slices, 0.01, 0.02, 0.1, -0.6, 0.05, 0.2);
    }

    [Theory]
    [InlineData("cev", 2e-4)]
    [InlineData("quadratic", 2e-4)]
    [InlineData("svi", 1e-3)]
    public void SmileDelta_OnACevMarket_IsTheExactDelta(string model, double tolerance)
    {
        var section = new ModelMarket((k, t) => ExactCev.Value(1, k, t, 0.25, 0.5).Vol.Vol, 0.5).Fit(model).At(Expiry(0.5));
        foreach (double k in new[] { 0.75, 0.9, 1, 1.1, 1.3 })
        {
            double delta = section.Value(k * section.Forward, OptionType.Call).SmileDelta / section.Discount;
            Assert.Equal(ExactCev.Value(1, k, 0.5, 0.25, 0.5).Delta, delta, tolerance);
        }
    }

    private static void AssertSound(Surface surface)
    {
        Assert.Equal((SurfaceStatus.Ok, null), (surface.Status, surface.Reason));
        Assert.Equal(surface.Fit.Quotes, surface.Fit.Inside);
    }

    /// <summary>Every slice's parameters, in the order published, are within a share of the true ones.</summary>
    private static void AssertRecovered(IEnumerable<Slice> slices, double share, params double[] truth)
    {
        foreach (var slice in slices)
        {
            double[] fitted = [.. slice.Fitted.Smile.Parameters.Entries.SelectMany(entry => entry.Values).Take(truth.Length)];
            Assert.True(
                truth.Zip(fitted, (a, b) => double.Abs(a == 0 ? b : b / a - 1)).All(error => error <= share),
                $"Fitted {string.Join(", ", fitted)} at {slice.Years} years.");
        }
    }
}
