using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Calibration.Levels;
using StreamPricer.Math.Carry;
using StreamPricer.Math.Carry.ImpliedTerms;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration;

/// <summary>
/// The first half of a fit: from a chain's quotes to the present book, its terms, each expiry's carry, and its vol bands. Terms move
/// slowly, so they are implied again only when they are outdated, or the bands of a settled book contradict them.
/// </summary>
internal sealed class QuoteInverter
{
    private readonly TermsStep terms;
    private readonly TermsWatch watch = new();
    private readonly CarryStep carry;
    private readonly Leeway leeway;
    private FuturesWatch? futures;
    private MarketTerms configured;
    private FoundTerms held;
    private DateTimeOffset lastTime;

    public QuoteInverter(string underlying, CalibrationSettings settings, RememberedBasis? remembered = null)
    {
        (terms, carry) = (new TermsStep(underlying, settings), new CarryStep(settings, remembered));
        configured = MarketTerms.Of(underlying, settings);
        (leeway, Book, Splits) = (settings.Leeway, new PresentBook(settings.Leeway), new SplitScreen(configured.SeparateFutures));
        held = new FoundTerms(configured, CarryGuess.None, IsCompany: false, LacksEvents: false);
        bool isKnown = KnownUnderlyings.ClockOf(underlying) == ClockKind.Trading || configured.SeparateFutures;
        futures = settings.SeparateFutures is null && !isKnown ? new FuturesWatch() : null;
    }

    /// <summary>Those of the last update.</summary>
    public MarketTerms Terms => held.Terms;

    public ExpiryStates Expiries { get; private set; } = new([]);

    public PresentBook Book { get; }

    public SplitScreen Splits { get; }

    /// <summary>One result for each unexpired expiry, in order. The list and its items are reused by the next call.</summary>
    public IReadOnlyList<ExpiryVols> Update(OptionChain chain, DateTimeOffset now)
    {
        Expiries = Expiries.Following(chain, now);
        Book.SeparateFutures = configured.SeparateFutures;
        Book.Update(chain, Expiries.Evidence, now, Terms.DueBetween(lastTime, now));
        lastTime = now;
        if (!Book.IsUnsettled)
            Splits.Apply(Expiries.Series, Book.Spot, now);
        Settle(now);
        return Expiries.Vols;
    }

    /// <summary>Once a first smile has been fitted to the quotes as they were sent, reads them by it.</summary>
    /// <param name="chain">The quotes.</param>
    /// <param name="now">The moment of the fit.</param>
    /// <param name="half">The fit of a part of the book, whose smiles are to be used instead. This one's is then forgotten.</param>
    /// <returns>Whether the bands have changed.</returns>
    public bool Reread(OptionChain chain, DateTimeOffset now, QuoteInverter? half)
    {
        if (half is not null)
            (Expiries, held, configured) = (new ExpiryStates([]).Following(chain, now), half.held, half.configured);
        Book.SeparateFutures = configured.SeparateFutures;
        bool isRestated = Book.Reread(chain, Expiries.Evidence, half?.Expiries.Evidence, now);
        if (half is not null)
            Splits.Apply(Expiries.Series, Book.Spot, now);

        // A mixture of moments can look like a curve of futures.
        futures = (isRestated || half is not null) && futures is not null ? new() : futures;
        if (half is not null && Book.IsUnsettled)
        {
            Invert(now);
            watch.Note(held, Expiries.Watched, now, isUnsettled: true);
        }
        else if (isRestated || half is not null)
        {
            watch.Forget();
            Settle(now);
        }

        return isRestated || half is not null;
    }

    private void Settle(DateTimeOffset now)
    {
        if (watch.AreOutdated(Expiries.Watched, now, Book.IsUnsettled))
            InvertOnNewTerms(now);
        else
            Invert(now);
        if (Book.IsUnsettled)
            return;
        bool separate = futures?.Observe(Expiries.Vols, now) ?? configured.SeparateFutures, isNew = separate != configured.SeparateFutures;
        if (isNew)
            configured = configured with { SeparateFutures = separate };
        if (isNew || watch.AreContradicted(Expiries.Watched, now))
            InvertOnNewTerms(now);
    }

    private void InvertOnNewTerms(DateTimeOffset now)
    {
        held = terms.FromPairs(Array.ConvertAll(Expiries.Vols, vols => vols.Source), now, configured, held.Terms);
        Invert(now);
        if (held.LacksEvents)
        {
            held = terms.WithEvents(held, now, configured, Expiries.Vols);
            Invert(now);
        }

        watch.Note(held, Expiries.Watched, now, Book.IsUnsettled);
    }

    private void Invert(DateTimeOffset now) =>
        BandStep.Invert(Expiries.Vols, carry.Fit(Expiries.Carries, now, held.Terms, held.Guess), leeway.IsNone);
}
