using StreamPricer.Math.Calibration.Learning;
using StreamPricer.Math.Calibration.Levels;
using StreamPricer.Math.Calibration.Memory;
using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Calibration;

/// <summary>
/// Fits one underlying's surface to its chain. Each fit starts from the last, and redoes only the expiries whose quotes
/// changed and those that they move. The same calls give the same surfaces. Not thread-safe.
/// </summary>
public sealed class SurfaceCalibrator
{
    /// <summary>Any book has this share of bad quotes. A half of one is believed if its share is smaller by this factor.</summary>
    private const double UsualMisses = 0.02, HalfsLead = 1.2;

    /// <summary>How long the last good surface stands in for fits that fail.</summary>
    private static readonly TimeSpan LastGoodLife = TimeSpan.FromMinutes(5);

    private readonly string underlying;
    private readonly CalibrationSettings settings;
    private readonly ISmileModel model;
    private readonly QuoteInverter inverter;
    private readonly SmileStep smileStep;
    private readonly SpotFollower follower;
    private readonly ResponseLearner learner;
    private Surface? lastGood;

    /// <exception cref="ArgumentException">A setting is impossible; the text names it.</exception>
    public SurfaceCalibrator(string underlying, CalibrationSettings? settings = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(underlying);
        (this.underlying, this.settings) = (underlying, settings ??= new());
        model = SettingsCheck.Verify(settings);
        smileStep = new SmileStep(model, settings);
        inverter = new QuoteInverter(underlying, settings, smileStep.Memory.BasisOf);
        follower = new SpotFollower(settings.SpotRule);
        learner = new ResponseLearner(settings.SkewStickiness);
    }

    /// <summary>The names that <see cref="CalibrationSettings.Model"/> takes.</summary>
    public static IReadOnlyList<string> Models => SmileModels.Names;

    /// <summary>The steps whose state is saved.</summary>
    private IRemembers[] Remembering => [learner, smileStep.Memory];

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
        inverter.Update(chain, time);
        var smiles = FitSmiles(time, mayFail: fallback is not null);
        if (smiles.Failure is null && inverter.Book.IsUnread(chain) && inverter.Reread(chain, time, BetterHalf(chain, time, smiles)))
            smiles = FitSmiles(time, mayFail: fallback is not null);
        if (smiles.Failure is { } failure)
            return StandIn(fallback!, time, failure);

        var (terms, book) = (inverter.Terms, inverter.Book);
        var slices = follower.Place(smiles.Expiries, time, learner.Response);
        var omitted = inverter.Splits.OmittedWith(smiles.Omitted);
        var (status, reason) = slices.Length > 0 && book.Silence(chain, time) is { } silence
            ? (SurfaceStatus.Stale, silence)
            : SurfaceVerdict.Of(slices, omitted, smiles.Flaw ?? book.Doubt);
        var surface = new Surface(underlying, model.Name, time, terms, slices)
        {
            Status = status,
            Reason = reason,
            Spot = book.Spot,
            Omitted = omitted,
            Response = learner.Observe(time, terms, slices),
        };
        return lastGood = surface;
    }

    /// <summary>Remembers a stored surface of the underlying as if it were its own. Give them in time order.</summary>
    /// <exception cref="ArgumentException">The surface is another underlying's.</exception>
    public void Learn(Surface surface)
    {
        ArgumentNullException.ThrowIfNull(surface);
        if (surface.Underlying != underlying)
            throw new ArgumentException($"A surface of {surface.Underlying} says nothing of {underlying}.", nameof(surface));
        if (surface.Status == SurfaceStatus.Stale)
            return;
        learner.Observe(surface.Time, surface.Terms, surface.Slices);
        smileStep.Memory.Learn(surface);
    }

    /// <summary>What it has learnt from its fits, in a few kilobytes that later releases can read. Empty if there is nothing.</summary>
    public byte[] SaveMemory() => MemoryFormat.Save(Remembering);

    /// <summary>Carries on from what <see cref="SaveMemory"/> gave for this underlying. Call it before the first fit.</summary>
    /// <exception cref="FormatException">The bytes are not a saved memory; the text says where.</exception>
    public void RestoreMemory(ReadOnlySpan<byte> memory) => MemoryFormat.Restore(memory, Remembering);

    /// <summary>Fits the bands as they stand, and hands each smile back for the next quotes to be read by.</summary>
    private FittedSmiles FitSmiles(DateTimeOffset time, bool mayFail)
    {
        var smiles = smileStep.Fit(inverter.Expiries.Smiles, time, inverter.Terms, mayFail);
        foreach (var expiry in inverter.Expiries.All)
        {
            expiry.Smile.BeforeSplit = expiry.Series.Stale;
            if (smiles.Failure is not null || expiry.Smile is not { Obstacle: null, Fit.Result: ({ Table: var table }, var errors, _) })
                continue;
            var (vols, market) = (expiry.Vols, expiry.Carry.Market);
            expiry.Evidence.Learn(
                table, errors, market.PathTo(vols.Forward, vols.Discount, vols.ImpliedSpot),
                follower.Drag(table, learner.Response, market.Years), expiry.Smile.Score.MeetsAll);
        }

        return smiles;
    }

    /// <summary>The fit of a half of the book, if the whole disagrees with itself and that half much less.</summary>
    private QuoteInverter? BetterHalf(OptionChain chain, DateTimeOffset time, in FittedSmiles whole)
    {
        var (best, least) = ((QuoteInverter?)null, whole.ShareMissed / HalfsLead);
        foreach (var half in least > UsualMisses ? BookHalves.Of(chain, time) : [])
        {
            var other = new SurfaceCalibrator(underlying, settings);
            other.inverter.Update(half, time);
            double missed = other.FitSmiles(time, mayFail: false).ShareMissed;
            (best, least) = missed < least ? (other.inverter, missed) : (best, least);
        }

        return best;
    }

    /// <summary>The last good surface, while it is young enough to stand in and has a slice that has not expired.</summary>
    private Surface? Fallback(DateTimeOffset time) =>
        lastGood is { Slices: [.., var last] } && time - lastGood.Time <= LastGoodLife && last.Expiry > time ? lastGood : null;

    private Surface StandIn(Surface good, DateTimeOffset time, string failure) =>
        new(underlying, model.Name, time, good.Terms, [.. good.Slices.Where(slice => slice.Expiry > time).Select(slice => slice.At(time))])
        {
            Status = SurfaceStatus.Stale,
            Reason = $"the fit failed ({failure}), so that of {SurfaceVerdict.Name(good.Time)} stands",
            Spot = good.Spot,
            Response = good.Response,
        };
}
