using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>An underlying's terms, as configured and implied at one moment.</summary>
/// <param name="Terms">The terms.</param>
/// <param name="Guess">The carry that goes with them, roughly.</param>
/// <param name="IsCompany">As in <see cref="TermsQuestion"/>.</param>
/// <param name="LacksEvents">Whether the events are still to be read off the vol bands.</param>
internal sealed record FoundTerms(MarketTerms Terms, CarryGuess Guess, bool IsCompany, bool LacksEvents);

/// <summary>
/// From a chain's quotes and its last terms to its terms. What is configured wins, and what was held stays if it is as good.
/// </summary>
internal sealed class TermsStep(string underlying, CalibrationSettings settings)
{
    /// <summary>A size stands until it is off by its error, or by this share if that is more.</summary>
    private const double HeldShare = 0.02;

    private readonly bool isIndex = KnownUnderlyings.IsIndex(underlying);

    /// <summary>The dividends, and the events too where calls and puts pair up: American pairs must be priced for both at once.</summary>
    public FoundTerms FromPairs(IReadOnlyList<ExpiryQuotes> chain, DateTimeOffset now, MarketTerms configured, MarketTerms held)
    {
        var question = Ask(chain, now, configured) with { Expected = held.Dividends };
        if (!configured.SeparateFutures && (question.IsCompany || chain.Any(HasAmerican))
            && PairSample.Of(chain, now) is ({ Length: > 0 } samples, var spot)
            && (question.SeeksDividends || Array.Exists(samples, sample => sample.IsAmerican))
            && DividendSearch.Find(question, samples, spot) is var (terms, guess))
        {
            bool sawAll = samples.Length >= 2;
            return new(Steadied(sawAll ? terms : terms.WithEvents(held.Events), held, now), guess, question.IsCompany, !sawAll);
        }

        return new(Steadied(configured.WithEvents(held.Events), held, now), CarryGuess.None, question.IsCompany, LacksEvents: true);
    }

    /// <summary>The terms with the events that the vols at the money show.</summary>
    public FoundTerms WithEvents(FoundTerms found, DateTimeOffset now, MarketTerms configured, IReadOnlyList<ExpiryVols> vols)
    {
        var ahead = new TermsAhead().Of(found.Terms, now);
        List<ExpiryVariance> variances = [];
        foreach (var expiry in vols)
        {
            if (MoneyVariance.Of(expiry.Bands) is not { } money)
                continue;
            double years = DayCount.Years(now, expiry.Source.Expiry);
            double spot = expiry.Forward * expiry.Discount + ahead.DividendValue(years, -double.Log(expiry.Discount) / years);
            variances.Add(
                new ExpiryVariance(expiry.Source.Expiry, money, new(years, expiry.Forward, expiry.Discount, spot, ahead.Dividends)));
        }

        var fresh = found.Terms.WithEvents(EventSearch.Find(new(now, settings, configured, found.IsCompany), variances));
        return found with { Terms = Steadied(fresh, found.Terms, now), LacksEvents = false };
    }

    private static bool HasAmerican(ExpiryQuotes expiry) => expiry.Quotes is [{ Contract.Exercise: ExerciseStyle.American }, ..];

    /// <summary>The held terms themselves if both their lists stand, so that nothing downstream is redone.</summary>
    private static MarketTerms Steadied(MarketTerms fresh, MarketTerms held, DateTimeOffset now)
    {
        bool dividendsStand = fresh.Dividends.Count == held.Dividends.Count && fresh.Dividends.Zip(held.Dividends).All(
            pair => pair is var (next, last) && (next == last || (next.Implied && last.Implied && last.Time > now
                && IsSameWindow(next.Earliest, next.Latest, last.Earliest, last.Latest) && IsNear(next.Amount, last.Amount, next.Error)
                && (next.Time - last.Time).Duration() < (next.Time - now) / 10)));
        bool eventsStand = fresh.Events.Count == held.Events.Count && fresh.Events.Zip(held.Events).All(
            pair => pair is var (next, last) && (next == last || (last.Time > now && next.Implied == last.Implied
                && IsSameWindow(next.Earliest, next.Latest, last.Earliest, last.Latest) && IsNear(next.Move, last.Move, next.Error)
                && IsNear(next.Days, last.Days, next.Days * (0.1 + 2 * next.Error / next.Move)))));
        return dividendsStand && eventsStand && fresh.SeparateFutures == held.SeparateFutures
            ? held
            : new MarketTerms(
                fresh.ClockKind, fresh.SeparateFutures, (eventsStand ? held : fresh).Events, (dividendsStand ? held : fresh).Dividends);

        // A window that is cut from a long gap moves with the schedule.
        bool IsSameWindow(DateTimeOffset start, DateTimeOffset end, DateTimeOffset heldStart, DateTimeOffset heldEnd) =>
            (end - heldEnd).Duration() <= (end - start) / 10 && (start <= now || (start - heldStart).Duration() <= (end - start) / 10);

        static bool IsNear(double? size, double? held, double? error) =>
            size == held || (size - held is { } gap && double.Abs(gap) <= double.Max(error ?? 0, HeldShare * size!.Value));
    }

    private TermsQuestion Ask(IReadOnlyList<ExpiryQuotes> chain, DateTimeOffset now, MarketTerms configured)
    {
        bool inCoins = chain is [{ Quotes: [{ Contract.Premium: PremiumUnit.Underlying }, ..] }, ..];
        return new TermsQuestion(now, settings, configured, IsCompany: !(isIndex || inCoins || configured.SeparateFutures));
    }
}
