using StreamPricer.Math.Chains;
using StreamPricer.Math.Inversion;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Targets;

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
    private readonly ISmileFitter fitter;
    private readonly QuoteInverter inverter;
    private readonly SpotFollower follower;
    private readonly List<TrackedExpiry> tracked = [], fitted = [];
    private readonly List<ExpiryFit> fits = [];
    private readonly List<OmittedExpiry> omitted = [];
    private Surface? lastGood;

    /// <exception cref="ArgumentException">A setting is impossible; the text names it.</exception>
    public SurfaceCalibrator(string underlying, CalibrationSettings? settings = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(underlying);
        (this.underlying, this.settings) = (underlying, settings ??= new());
        model = SettingsCheck.Verify(settings);
        terms = MarketTerms.Of(underlying, settings);
        fitter = model.CreateFitter(settings, calendarApplies: !terms.SeparateFutures);
        inverter = new QuoteInverter(settings, terms.SeparateFutures);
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
        Track(inverter.Update(chain, time));
        foreach (var expiry in tracked)
            expiry.Refresh(time, terms.Clock, settings.QuoteHalfLife);

        omitted.Clear();
        Solve();
        string? flaw = SurfaceVerdict.FlawOf(fits);
        if (Failure(flaw) is { } failure)
        {
            if (StandIn(time, failure) is { } standIn)
                return standIn;

            // With nothing to fall back on, the sound expiries are better than none.
            while (model.ExcludesArbitrage && Flawed() is { } flawed)
            {
                omitted.Add(new(flawed.Fit.Expiry, flawed.Fit.Flaw!));
                Solve();
            }
        }

        var slices = follower.Place(fitted, chain.Spot, time);
        var (status, reason) = SurfaceVerdict.Of(slices, omitted, flaw ?? follower.Doubt);
        var surface = new Surface(underlying, model.Name, time, terms, slices)
        {
            Status = status,
            Reason = reason,
            Spot = follower.Doubt is null ? chain.Spot : lastGood?.Spot,
            Omitted = omitted.ToArray(),
        };
        return lastGood = surface;
    }

    private void Track(IReadOnlyList<ExpiryVols> current)
    {
        for (int i = 0; i < current.Count; i++)
        {
            while (i < tracked.Count && tracked[i].Vols != current[i] && tracked[i].Fit.Expiry <= current[i].Source.Expiry)
                tracked.RemoveAt(i);
            if (i == tracked.Count || tracked[i].Vols != current[i])
                tracked.Insert(i, new TrackedExpiry(current[i]));
        }

        tracked.RemoveRange(current.Count, tracked.Count - current.Count);
    }

    /// <summary>Fits every expiry that can be, but for those already omitted.</summary>
    private void Solve()
    {
        fitted.Clear();
        fits.Clear();
        foreach (var expiry in tracked)
        {
            if (IsOmitted(expiry))
                continue;
            if (expiry.Obstacle is null)
            {
                fitted.Add(expiry);
                fits.Add(expiry.Fit);
            }
            else if (HasQuotes(expiry.Vols.Source))
            {
                omitted.Add(new(expiry.Fit.Expiry, expiry.Obstacle));
            }
        }

        if (fits.Count > 0)
            fitter.Fit(fits);
        for (int i = fitted.Count - 1; i >= 0; i--)
        {
            if (fitted[i].Rescore())
                continue;
            omitted.Add(new(fits[i].Expiry, fits[i].Flaw ?? "it could not be fitted"));
            fitted.RemoveAt(i);
        }

        omitted.Sort(static (a, b) => a.Expiry.CompareTo(b.Expiry));
    }

    private static bool HasQuotes(ExpiryQuotes expiry)
    {
        foreach (var quote in expiry.Quotes)
        {
            if (!quote.IsWithdrawal)
                return true;
        }

        return false;
    }

    private bool IsOmitted(TrackedExpiry expiry)
    {
        foreach (var other in omitted)
        {
            if (other.Expiry == expiry.Fit.Expiry)
                return true;
        }

        return false;
    }

    private TrackedExpiry? Flawed() => fitted.Find(static expiry => expiry.Fit.Flaw is not null);

    private string? Failure(string? flaw)
    {
        if (model.ExcludesArbitrage && Flawed() is not null)
            return flaw;
        return fitted.Count == 0 && tracked.Find(static expiry => HasQuotes(expiry.Vols.Source)) is { } quoted
            ? $"{SurfaceVerdict.Name(quoted.Fit.Expiry)}: {quoted.Obstacle ?? quoted.Fit.Flaw}"
            : null;
    }

    private Surface? StandIn(DateTimeOffset time, string failure)
    {
        if (lastGood is null || time - lastGood.Time > LastGoodLife)
            return null;
        Slice[] slices = [.. lastGood.Slices.Where(slice => slice.Expiry > time).Select(slice => slice.At(time))];
        return slices.Length == 0 ? null : new Surface(underlying, model.Name, time, terms, slices)
        {
            Status = SurfaceStatus.Stale,
            Reason = $"the fit failed ({failure}), so that of {SurfaceVerdict.Name(lastGood.Time)} stands",
            Spot = lastGood.Spot,
        };
    }
}
