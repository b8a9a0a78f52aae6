using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Smiles.Spline;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Terms;
using static StreamPricer.Math.Tests.Smiles.Spline.Slices;

namespace StreamPricer.Math.Tests.Calibration;

/// <summary>What becomes of a flaw, with a fitter that is told where to find one.</summary>
public class SmileStepTests
{
    private static readonly DateTimeOffset[] Expiries = [Now.AddDays(30), Now.AddDays(60), Now.AddDays(90)];
    private static readonly CalibrationSettings Settings = new();

    private static TrackedExpiry[] Vols() => Array.ConvertAll(Expiries, expiry => new TrackedExpiry(VolFit.BandsOf(
        [.. Enumerable.Range(0, 9).Select(i => new VolQuote(expiry, 100, 92 + 2 * i, 0.2, 0.01))], Now)));

    private static FittedSmiles Fit(bool excludesArbitrage, bool mayFail) =>
        new SmileStep(new FlawedAt(Expiries[1], excludesArbitrage), Settings).Fit(Vols(), Now, MarketTerms.Of("XYZ", Settings), mayFail);

    [Fact]
    public void Arbitrage_WithNothingToFallBackOn_OmitsThatExpiryAndDegradesTheSurface()
    {
        var smiles = Fit(excludesArbitrage: true, mayFail: false);
        Slice[] slices = [.. smiles.Expiries.Select(expiry => expiry.ToSlice(Now, default, expiry.Score.Fitted.Smile.Table))];

        Assert.Equal([Expiries[0], Expiries[2]], slices.Select(slice => slice.Expiry));
        Assert.Equal((new OmittedExpiry(Expiries[1], "arbitrage"), null), (Assert.Single(smiles.Omitted), smiles.Failure));
        Assert.Equal((SurfaceStatus.Degraded, "2025-05-20T14:00:00Z: arbitrage"), SurfaceVerdict.Of(slices, smiles.Omitted, smiles.Flaw));
    }

    [Fact]
    public void Arbitrage_WithSomethingToFallBackOn_FailsTheFit() =>
        Assert.Equal("2025-05-20T14:00:00Z: arbitrage", Fit(excludesArbitrage: true, mayFail: true).Failure);

    [Fact]
    public void Arbitrage_InAModelThatAllowsIt_IsReportedAndKept()
    {
        var smiles = Fit(excludesArbitrage: false, mayFail: true);
        Assert.Equal((3, "2025-05-20T14:00:00Z: arbitrage", null), (smiles.Expiries.Count, smiles.Flaw, smiles.Failure));
    }

    [Fact]
    public void ClockChanges_OnlyExpiriesThatItRetimesAreFittedAgain()
    {
        var (step, vols) = (new SmileStep(new SplineModel(), Settings), Vols());
        long[] Revisions(CalibrationSettings settings) =>
            [.. step.Fit(vols, Now, MarketTerms.Of("XYZ", settings), mayFail: false).Expiries.Select(expiry => expiry.Targets.Revision)];

        Assert.Equal([1, 1, 1], Revisions(Settings));
        Assert.Equal([1, 1, 1], Revisions(Settings));
        Assert.Equal([1, 2, 2], Revisions(new() { Events = [new(Now.AddDays(45), 10)] }));
    }

    private sealed class FlawedAt(DateTimeOffset flawed, bool excludesArbitrage) : ISmileModel, ISmileFitter
    {
        private readonly SplineFitter fitter = new(1, calendarApplies: true);

        public string Name => "spline";

        public bool ExcludesArbitrage => excludesArbitrage;

        public ISmileFitter CreateFitter(CalibrationSettings settings, bool calendarApplies) => this;

        public Smile Read(SmileParameters parameters) => SplineSmile.Read(parameters);

        public void Fit(ReadOnlySpan<ExpiryTargets> expiries, Span<SmileFit> fits)
        {
            fitter.Fit(expiries, fits);
            for (int i = 0; i < fits.Length; i++)
                fits[i] = expiries[i].Expiry == flawed ? fits[i] with { Flaw = "arbitrage" } : fits[i];
        }
    }
}
