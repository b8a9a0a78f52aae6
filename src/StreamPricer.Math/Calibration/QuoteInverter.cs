using StreamPricer.Math.Carry;
using StreamPricer.Math.Chains;
using StreamPricer.Math.ImpliedTerms;
using StreamPricer.Math.Inversion;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration;

/// <summary>
/// The first half of a fit: from a chain's quotes to its terms, then each expiry's carry, then its vol bands. Terms move slowly, so they
/// are implied again only when they are outdated, or the bands contradict them.
/// </summary>
internal sealed class QuoteInverter
{
    private readonly TermsStep terms;
    private readonly TermsWatch watch = new();
    private readonly FuturesWatch? futures;
    private readonly CarryStep carry;
    private readonly BandStep bands = new();
    private MarketTerms configured;
    private FoundTerms held;

    public QuoteInverter(string underlying, CalibrationSettings settings, RememberedBasis? remembered = null)
    {
        (terms, carry) = (new TermsStep(underlying, settings), new CarryStep(settings, remembered));
        configured = MarketTerms.Of(underlying, settings);
        held = new FoundTerms(configured, default, IsCompany: false, LacksEvents: false);
        bool isKnown = KnownUnderlyings.ClockOf(underlying) == ClockKind.Trading || configured.SeparateFutures;
        futures = settings.SeparateFutures is null && !isKnown ? new FuturesWatch() : null;
    }

    /// <summary>Those of the last update.</summary>
    public MarketTerms Terms => held.Terms;

    /// <summary>One result for each unexpired expiry, in order. The list and its items are reused by the next call.</summary>
    public IReadOnlyList<ExpiryVols> Update(OptionChain chain, DateTimeOffset now)
    {
        var vols = watch.AreOutdated(chain, now) ? InvertOnNewTerms(chain, now) : Invert(chain, now);
        if (futures?.Observe(vols, now) is { } separate && separate != configured.SeparateFutures)
        {
            configured = configured with { SeparateFutures = separate };
            return InvertOnNewTerms(chain, now);
        }

        return watch.AreContradicted(vols, now) ? InvertOnNewTerms(chain, now) : vols;
    }

    private IReadOnlyList<ExpiryVols> InvertOnNewTerms(OptionChain chain, DateTimeOffset now)
    {
        held = terms.FromPairs(chain, now, configured, held.Terms);
        var vols = Invert(chain, now);
        if (held.LacksEvents)
        {
            held = terms.WithEvents(held, chain, now, configured, vols);
            vols = Invert(chain, now);
        }

        watch.Note(held, vols, now);
        return vols;
    }

    private IReadOnlyList<ExpiryVols> Invert(OptionChain chain, DateTimeOffset now) =>
        bands.Invert(chain, now, carry.Fit(chain, now, held.Terms, held.Guess));
}
