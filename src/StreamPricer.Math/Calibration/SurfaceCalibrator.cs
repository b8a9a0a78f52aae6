using StreamPricer.Math.Chains;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Targets;
using StreamPricer.Math.Terms;

namespace StreamPricer.Math.Calibration;

/// <summary>
/// Fits one underlying's surface to its chain. Each fit starts from the last, and redoes only the expiries whose quotes
/// changed and those that they move. The same calls give the same surfaces. Not thread-safe.
/// </summary>
public sealed class SurfaceCalibrator
{
    /// <summary>How long the last good surface stands in for fits that fail.</summary>
    private static readonly TimeSpan LastGoodLife = TimeSpan.FromMinutes(5);

    private readonly string underlying;
    private readonly CalibrationSettings settings;
    private readonly MarketTerms terms;
    private readonly ISmileModel model;
    private readonly QuoteInverter inverter;
    private readonly SmileStep smileStep;
    private readonly SpotFollower follower;
    private Surface? lastGood;

    /// <exception cref="ArgumentException">A setting is impossible; the text names it.</exception>
    public SurfaceCalibrator(string underlying, CalibrationSettings? settings = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(underlying);
        (this.underlying, this.settings) = (underlying, settings ??= new());
        model = SettingsCheck.Verify(settings);
        terms = MarketTerms.Of(underlying, settings);
        inverter = new QuoteInverter(underlying, settings);
        smileStep = new SmileStep(model, settings);
        follower = new SpotFollower(settings.SpotRule, follows: !terms.SeparateFutures);
    }

    /// <summary>The names that <see cref="CalibrationSettings.Model"/> takes.</summary>
    public static IReadOnlyList<string> Models => SmileModels.Names;

    /// <summary>Fits a surface to vols, with or without spreads, on forwards that the caller knows.</summary>
    /// <exception cref="ArgumentException">A quote or a setting is impossible; the text names it.</exception>
    public static Surface FitVols(
        string underlying, DateTimeOffset time, IEnumerable<VolQuote> quotes, CalibrationSettings? settings = null) =>
        VolFit.Run(underlying, time, quotes, settings ?? new());

    /// <summary>Fits the chain as it stands. Whatever the quotes, the result is a sound surface or says why it is not.</summary>
    /// <param name="chain">The quotes. Pass the same chain each time, or nothing is saved.</param>
    /// <param name="time">The moment of the surface. Series that have expired by then are left out.</param>
    public Surface Fit(OptionChain chain, DateTimeOffset time)
    {
        var fallback = Fallback(time);
        var smiles = smileStep.Fit(inverter.Update(chain, time), time, terms, mayFail: fallback is not null);
        if (smiles.Failure is { } failure)
            return StandIn(fallback!, time, failure);

        var slices = follower.Place(smiles.Expiries, chain.Spot, time);
        var (status, reason) = SurfaceVerdict.Of(slices, smiles.Omitted, smiles.Flaw ?? follower.Doubt);
        var surface = new Surface(underlying, model.Name, time, terms, slices)
        {
            Status = status,
            Reason = reason,
            Spot = follower.Doubt is null ? chain.Spot : lastGood?.Spot,
            Omitted = smiles.Omitted.ToArray(),
        };
        return lastGood = surface;
    }

    /// <summary>The last good surface, while it is young enough to stand in and has a slice that has not expired.</summary>
    private Surface? Fallback(DateTimeOffset time) =>
        lastGood is { Slices: [.., var last] } && time - lastGood.Time <= LastGoodLife && last.Expiry > time ? lastGood : null;

    private Surface StandIn(Surface good, DateTimeOffset time, string failure) =>
        new(underlying, model.Name, time, terms, [.. good.Slices.Where(slice => slice.Expiry > time).Select(slice => slice.At(time))])
        {
            Status = SurfaceStatus.Stale,
            Reason = $"the fit failed ({failure}), so that of {SurfaceVerdict.Name(good.Time)} stands",
            Spot = good.Spot,
        };
}
