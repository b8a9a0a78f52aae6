using StreamPricer.Math.American;
using StreamPricer.Math.Carry.Lumps;
using StreamPricer.Math.Terms;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>
/// Finds a chain's dividends, with the spot, rates, borrow and events that go with them. Each round prices the sampled pairs, takes a
/// step towards them, and asks again which gaps hold a lump: of yield, and of variance, on which early exercise depends too.
/// </summary>
internal sealed class DividendSearch
{
    private const int MaxRounds = 10;
    private const int GenerousRounds = 2;
    private const int MostCrossings = 4;

    /// <summary>A round that gains less in log likelihood, and leaves the lumps where they were, is the last.</summary>
    private const double SettledGain = 1;

    /// <summary>No market's interest or yield to an expiry is more than this logarithm.</summary>
    private const double MaxLogCarry = 3;

    /// <summary>A stale spot explains any gap to the forward at no more than this cost, so a spot alone shows no dividend.</summary>
    private const double StaleSpotCost = 5;

    private readonly TermsQuestion question;
    private readonly PairSample[] samples;
    private readonly double? quotedSpot;
    private readonly PairPricer[] pricers;
    private readonly RateCurve rates;

    private DividendSearch(TermsQuestion question, PairSample[] samples, double? quotedSpot)
    {
        (this.question, this.samples, this.quotedSpot) = (question, samples, quotedSpot);
        var rough = new EarlyExercise(Resolution.Rough);
        pricers = Array.ConvertAll(samples, sample => new PairPricer(sample, rough));
        rates = new RateCurve(question.Settings.Rates);
    }

    /// <returns>Null if the pairs fit no carry.</returns>
    public static (MarketTerms Terms, CarryGuess Guess)? Find(TermsQuestion question, PairSample[] samples, double? quotedSpot)
    {
        var search = new DividendSearch(question, samples, quotedSpot);
        var starts = new SearchStarts(question, samples, quotedSpot);
        var found = search.From(new Trial(starts.FirstModel(search.rates, isDear: false), question.Configured));
        var dear = found.IsPoor
            ? search.Settle(new(starts.FirstModel(search.rates, isDear: true), question.Configured), LumpSearch.Find, MaxRounds)
            : found;
        found = found.UnlessBeatenBy(dear);
        if (starts.DividendSoon(found) is { } start)
        {
            var other = search.From(start);
            found = starts.WasExpected(other.Model) && other.Loss < found.Loss + 1 ? other : found.UnlessBeatenBy(other);
        }

        if (question.SeeksDividends && found.Model.Dividends.Length == 0 && dear is { IsPoor: true, Misses: not null })
            found = search.PayingInstead(dear) is { IsPoor: false } paying && paying.Loss + Evidence.LumpCost < found.Loss ? paying : found;
        if (!double.IsFinite(found.Loss))
            return null;

        // A quoted spot that the options cannot tell from their own stands, and the borrow makes up the gap.
        var (model, terms) = (found.Model, found.IsFarOff ? search.WithEvents(found) : found.Terms);
        double gap = double.Log(quotedSpot / model.Spot ?? 1);
        gap = double.Abs(gap) < ImpliedSpot.InStep * model.SpotError ? gap : 0;
        var guess = new CarryGuess(
            [.. samples.Select((each, i) => (each.Expiry, model.Rates[i], (model.Borrows[i] + gap) / each.Years))],
            model.Spot * double.Exp(gap) / (quotedSpot ?? 1));
        return (terms with { Dividends = search.Published(model) }, guess);
    }

    private Trial From(Trial start)
    {
        if (!question.SeeksDividends || !Array.Exists(samples, sample => sample.IsAmerican))
            return Settle(start, LumpSearch.Find, MaxRounds);

        // Read as an even yield, a dividend's early exercise smears it over the later expiries, where no search would find it.
        // Borrow read as dividends stays even. So the first rounds take every rise for a dividend.
        var generous = Settle(start, accrual => LumpSearch.Generously(accrual, errors: 0), GenerousRounds);
        for (int round = GenerousRounds; round < MaxRounds && generous.IsFarOff && generous.Gain > SettledGain; round++)
            generous = Settle(generous, accrual => LumpSearch.Generously(accrual, errors: 0), 1);
        var regular = Quarterly(generous);
        var found = Crossed(Settle(regular?.Loss < generous.Loss + Evidence.LumpCost ? regular : generous, LumpSearch.Find, MaxRounds));
        if (!(generous.Loss + Evidence.LumpCost < found.Loss))
            return found;

        // With few expiries the forwards may not tell the two apart, or not yet, but the deep calls still do.
        var lumpy = Crossed(Settle(generous, accrual => LumpSearch.Generously(accrual, errors: 3), MaxRounds));
        return found.UnlessBeatenBy(Crossed(Settle(lumpy, LumpSearch.Find, MaxRounds))).UnlessBeatenBy(lumpy);
    }

    /// <summary>A steady yield that is about right, and fits badly, may be dividends that no single gap shows.</summary>
    private Trial? PayingInstead(Trial steady) => QuarterlyStart.InPlaceOfBorrow(steady.Model, samples)
        .Select(model => Quarterly(steady with { Model = model })).OfType<Trial>().MinBy(trial => trial.Loss);

    private Trial? Quarterly(Trial generous)
    {
        if (QuarterlyStart.Of(generous.Model, samples, Yields.ClosedUntil(question)) is not { } model)
            return null;
        var trial = Step(generous with { Model = model }, KeptLumps);
        for (int round = 0; round < GenerousRounds && trial is not null; round++)
            trial = Step(trial with { Model = Across(trial) ?? trial.Model }, KeptLumps);
        return trial;

        (Accrual, FoundLumps) KeptLumps(CarryModel carry, PairMisses[] misses) =>
            (Yields.Of(question, samples, carry, misses, quotedSpot, generous.PaysSoon).Accrual,
                new FoundLumps(carry.Dividends, [], Roughness: 1, new double[samples.Length]));
    }

    /// <summary>One Gauss-Newton step from a trial's model, with the yield explained as the caller sees fit.</summary>
    private Trial? Step(Trial trial, Func<CarryModel, PairMisses[], (Accrual, FoundLumps)> explain) =>
        Misses(trial.Model, trial.Terms) is { } misses && explain(trial.Model, misses) is var (accrual, lumps)
        && CarryEquations.Step(trial.Model, misses, accrual, lumps, quotedSpot, rates.IsConfigured) is { } move
            ? trial with { Model = move.Model, Misses = move.Misses, Gain = move.Gain, Loss = Loss(move) }
            : null;

    private CarryModel? Across(Trial trial)
    {
        var ahead = new TermsAhead().Of(trial.Terms, question.Now);
        return trial.Misses is null ? null : Crossing.Of(trial.Model, samples, trial.Misses, (model, i) => Misses(model, ahead, i));
    }

    private Trial Crossed(Trial trial, int turns = MostCrossings)
    {
        if (turns == 0 || Across(trial) is not { } crossed)
            return trial;
        bool paysSoon = crossed.Dividends is [{ Gap: 0, IsGiven: false }, ..];
        var other = Settle(trial with { Model = crossed, Misses = null, PaysSoon = paysSoon }, LumpSearch.Find, MaxRounds);
        return other.Loss + Crossing.LeastLoss < trial.Loss ? Crossed(other, turns - 1) : trial;
    }

    private Trial Settle(Trial trial, Func<Accrual, FoundLumps> findLumps, int rounds)
    {
        if (trial.Misses is null)
            trial = trial with { Misses = Misses(trial.Model, trial.Terms) };
        bool isFalling = false;
        for (int round = 0; round < rounds && trial.Misses is not null; round++)
        {
            var yields = Yields.Of(question, samples, trial.Model, trial.Misses, quotedSpot, trial.PaysSoon);
            var lumps = findLumps(yields.Accrual);
            var (model, moved) = yields.Adopt(lumps, reset: trial.Loss == double.PositiveInfinity);
            bool isLast = round > 0 && !moved && trial.Gain < SettledGain && !isFalling;

            // A dividend that is far off lifts the vols after it, which would pass for an event.
            var terms = trial.IsFarOff && !isLast ? trial.Terms : WithEvents(trial);
            if (isLast)
                return trial with { Terms = terms };
            if (Step(trial with { Model = model, Terms = terms }, (_, _) => (yields.Accrual, lumps)) is not { } next
                || (round > 0 && !moved && next.Loss > 2 * trial.Loss + Evidence.LumpCost))
            {
                break;
            }

            (isFalling, trial) = (!moved && next.Loss < 0.95 * trial.Loss - SettledGain, next);
        }

        return trial;
    }

    private MarketTerms WithEvents(Trial trial) =>
        trial.Terms.WithEvents(EventSearch.Find(question, [.. trial.Misses!.Select(each => each.Variance).OfType<ExpiryVariance>()]));

    private PairMisses[]? Misses(CarryModel model, MarketTerms terms)
    {
        var ahead = new TermsAhead().Of(terms, question.Now);
        PairMisses[] misses =
            [.. samples.Select((_, i) => Misses(model, ahead, i)).TakeWhile(each => each is not null).OfType<PairMisses>()];
        return misses.Length == samples.Length ? misses : null;
    }

    /// <returns>Null if the carry has run off to where no market is.</returns>
    private PairMisses? Misses(CarryModel model, TermsAhead ahead, int expiry)
    {
        var own = model.TermsOf(expiry, samples[expiry]);
        return double.Abs(own.Rate) < RateCurve.MaxRate && double.Abs(own.Forgone) < MaxLogCarry
            && double.Abs(own.Rate * own.Years) < MaxLogCarry
            ? pricers[expiry].Misses(own, ahead.EventsUpTo(samples[expiry].Expiry))
            : null;
    }

    private double Loss(CarryMove move)
    {
        double gap = double.Log((quotedSpot ?? move.Model.Spot) / move.Model.Spot) / CarryEquations.QuoteError;
        return move.Misses.Sum(each => each.Loss) + double.Min(double.Log(1 + gap * gap), StaleSpotCost);
    }

    private SurfaceDividend[] Published(CarryModel model)
    {
        var dates = new GapDates(question.Now, Array.ConvertAll(samples, sample => sample.Expiry));
        return
        [
            .. question.Configured.Dividends,
            .. from dividend in model.Dividends
               where !dividend.IsGiven && dividend.Size > 2 * dividend.Error
               select new SurfaceDividend(dates.At(dividend.Time, dividend), Rounded.Size(dividend.Size))
               {
                   Implied = true,
                   Earliest = dates.At(dividend.Earliest, dividend),
                   Latest = dates.At(dividend.Latest, dividend),
                   Error = Rounded.Error(dividend.Error),
               },
        ];
    }
}
