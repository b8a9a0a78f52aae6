using System.Runtime.InteropServices;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Calibration.Steadiness;
using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Terms;

namespace StreamPricer.Math.Calibration;

/// <summary>What <see cref="SmileStep"/> made of some vol bands. The lists hold until its next fit.</summary>
/// <param name="Expiries">Those that have a smile, earliest first.</param>
/// <param name="Omitted">Those that have quotes and no smile, with the reason.</param>
/// <param name="Flaw">The first arbitrage that was met, in words, even if its expiry was then omitted.</param>
/// <param name="Failure">Why these smiles are not to be published, if they are not.</param>
internal readonly record struct FittedSmiles(List<TrackedExpiry> Expiries, List<OmittedExpiry> Omitted, string? Flaw, string? Failure)
{
    /// <summary>The share of the quotes that their smiles miss.</summary>
    public double ShareMissed => 1 - Expiries.Sum(each => each.Score.Inside)
        / double.Max(Expiries.Sum(each => each.Score.Quotes + each.Score.Fitted.Outliers.Count), 1);
}

/// <summary>From vol bands, through targets, to scored smiles. It redoes only what has changed since its last fit.</summary>
internal sealed class SmileStep(ISmileModel model, CalibrationSettings settings)
{
    private readonly List<TrackedExpiry> fitted = [];
    private readonly List<ExpiryTargets> targets = [];
    private readonly List<OmittedExpiry> omitted = [];
    private TrackedExpiry[] tracked = [];
    private SmileFit[] fits = [];
    private ISmileFitter? fitter;
    private bool separateFutures;

    /// <summary>What earlier fits leave for those whose quotes say little.</summary>
    public SurfaceMemory Memory { get; } = new();

    /// <param name="expiries">Every live expiry, earliest first. One that is the same object as last time starts warm.</param>
    /// <param name="time">The moment of the surface.</param>
    /// <param name="terms">They may differ from one fit to the next.</param>
    /// <param name="mayFail">Whether the caller has something to fall back on. If not, the sound expiries are better than none.</param>
    public FittedSmiles Fit(TrackedExpiry[] expiries, DateTimeOffset time, MarketTerms terms, bool mayFail)
    {
        if (fitter is null || separateFutures != terms.SeparateFutures)
            (fitter, separateFutures) = (model.CreateFitter(settings, calendarApplies: !terms.SeparateFutures), terms.SeparateFutures);

        Memory.ForgetExpired(time);
        foreach (var expiry in tracked = expiries)
            expiry.Refresh(time, terms.Clock, settings.Leeway, Memory, model.Recollects);

        omitted.Clear();
        string? flaw = Solve(fitter);
        if (mayFail && Failure(flaw) is { } failure)
            return new(fitted, omitted, flaw, failure);

        while (Unsound() is { } unsound)
        {
            omitted.Add(new(unsound.Expiry, unsound.Fit.Flaw!));
            Solve(fitter);
        }

        return new(fitted, omitted, flaw, null);
    }

    /// <summary>Fits every expiry that can be, but for those already omitted.</summary>
    /// <returns>The first flaw, in words.</returns>
    private string? Solve(ISmileFitter fitter)
    {
        fitted.Clear();
        targets.Clear();
        foreach (var expiry in tracked)
        {
            if (IsOmitted(expiry))
                continue;
            if (expiry.Obstacle is null)
            {
                expiry.BreaksCalendar = !separateFutures && fitted.Count > 0 && MoneyBand.Falls(fitted[^1].Money, expiry.Money);
                if (expiry.BreaksCalendar)
                    fitted[^1].BreaksCalendar = true;
                fitted.Add(expiry);
                targets.Add(expiry.Targets);
            }
            else if (HasQuotes(expiry.Vols.Source))
            {
                omitted.Add(new(expiry.Expiry, expiry.Obstacle));
            }
        }

        if (targets.Count > 0)
            fitter.Fit(CollectionsMarshal.AsSpan(targets), Buffers.Take(ref fits, targets.Count));
        string? flaw = null;
        for (int i = fitted.Count - 1; i >= 0; i--)
        {
            fitted[i].Accept(fits[i]);
            flaw = fits[i].Flaw is null ? flaw : $"{SurfaceVerdict.Name(targets[i].Expiry)}: {fits[i].Flaw}";
            if (fits[i].Result is not null)
                continue;
            omitted.Add(new(targets[i].Expiry, fits[i].Flaw ?? "it could not be fitted"));
            fitted.RemoveAt(i);
        }

        omitted.Sort(static (a, b) => a.Expiry.CompareTo(b.Expiry));
        return flaw;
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
            if (other.Expiry == expiry.Expiry)
                return true;
        }

        return false;
    }

    private TrackedExpiry? Unsound() => model.ExcludesArbitrage ? fitted.Find(static expiry => expiry.Fit.Flaw is not null) : null;

    private string? Failure(string? flaw)
    {
        if (Unsound() is not null)
            return flaw;
        return fitted.Count == 0 && Array.Find(tracked, static expiry => HasQuotes(expiry.Vols.Source)) is { } quoted
            ? $"{SurfaceVerdict.Name(quoted.Expiry)}: {quoted.Obstacle ?? quoted.Fit.Flaw}"
            : null;
    }
}
