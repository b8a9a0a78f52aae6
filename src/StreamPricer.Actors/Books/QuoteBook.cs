using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Chains;

namespace StreamPricer.Actors.Books;

/// <summary>
/// The quotes of one underlying. A quote stands until it is replaced, withdrawn or expired, or a night ends the book.
/// Time is the quotes' own: the book never reads a clock. Not thread-safe.
/// </summary>
public sealed class QuoteBook
{
    /// <summary>A silence of all the options that ends a book: longer than any session's pause, and shorter than any night.</summary>
    internal static readonly TimeSpan Night = TimeSpan.FromHours(8);

    private readonly OptionChain chain;
    private readonly TimeSpan? maxQuoteAge;
    private readonly PricerLimits limits;
    private DateTimeOffset agedAt;

    /// <summary>Makes an empty book.</summary>
    /// <param name="maxQuoteAge">The age at which a quote is dropped, if there is to be one.</param>
    /// <param name="limits">How large the book may grow.</param>
    public QuoteBook(TimeSpan? maxQuoteAge = null, PricerLimits? limits = null)
        : this(maxQuoteAge, limits ?? new PricerLimits(), new OptionChain(), DateTimeOffset.MinValue)
    {
    }

    internal QuoteBook(TimeSpan? maxQuoteAge, PricerLimits limits, OptionChain chain, DateTimeOffset time)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(maxQuoteAge ?? Night, TimeSpan.Zero, nameof(maxQuoteAge));
        (this.maxQuoteAge, this.limits, this.chain, Time) = (maxQuoteAge, limits, chain, time);
    }

    /// <summary>The time of the newest quote, spots and withdrawals included.</summary>
    public DateTimeOffset Time { get; private set; }

    /// <summary>Rises whenever an option may have gained or lost its market, or changed its kind.</summary>
    internal long Listing { get; private set; }

    /// <summary>Offers a quote to the book. Its underlying's name is not looked at.</summary>
    public QuoteOutcome Apply(in Quote quote)
    {
        if (!IsPrice(quote.Bid) || !IsPrice(quote.Ask) || (quote.Contract is { Strike: var strike } && !(IsPrice(strike) && strike > 0)))
            return QuoteOutcome.Invalid;
        if (IsTooOld(quote.Time))
            return QuoteOutcome.Late;
        if (quote.Time > Time && maxQuoteAge is null && chain.Count > 0 && quote.Time - chain.NewestTime >= Night)
            DropQuotedUpTo(quote.Time - Night);

        var outcome = quote.Contract is { } contract
            ? ApplyOption(new OptionQuote(contract, quote.Bid, quote.Ask, quote.Time))
            : ApplySpot(quote);
        if (outcome is QuoteOutcome.Accepted or QuoteOutcome.Expired && quote.Time > Time)
            Time = quote.Time;
        return outcome;
    }

    /// <summary>The quotes that stand at <see cref="Time"/>. It is the book's own chain, valid until the next quote.</summary>
    public OptionChain Standing()
    {
        AgeTo(Time);
        return chain;
    }

    /// <summary>Whether a quote of some time comes too late to stand, whatever else does.</summary>
    internal bool IsTooOld(DateTimeOffset time) => Time - time >= (maxQuoteAge ?? Night);

    internal void DropQuotedUpTo(DateTimeOffset time) => Listing += chain.RemoveQuotedUpTo(time);

    private static bool IsPrice(double value) => value >= 0 && double.IsFinite(value);

    private QuoteOutcome ApplySpot(in Quote quote)
    {
        double mid = quote.Bid > 0 && quote.Ask > 0 ? (quote.Bid / 2) + (quote.Ask / 2) : quote.Bid + quote.Ask;
        double? spot = mid > 0 ? mid : null;
        if (quote.Time == chain.SpotTime && spot == chain.Spot)
            return QuoteOutcome.Duplicate;
        return chain.SetSpot(spot, quote.Time) ? QuoteOutcome.Accepted : QuoteOutcome.Late;
    }

    private QuoteOutcome ApplyOption(in OptionQuote quote)
    {
        var contract = quote.Contract;
        if (contract.Expiry <= Time || contract.Expiry <= quote.Time)
            return QuoteOutcome.Expired;
        var found = chain.Find(contract.Expiry, contract.Strike, contract.Type);
        ref readonly var standing = ref Nullable.GetValueRefOrDefaultRef(in found);
        bool isSameKind = standing.Contract.Exercise == contract.Exercise && standing.Contract.Premium == contract.Premium;
        if (found.HasValue && standing.Bid == quote.Bid && standing.Ask == quote.Ask && isSameKind && standing.Time == quote.Time
            && quote.Time <= Time)
        {
            return QuoteOutcome.Duplicate;
        }

        if (!found.HasValue && (chain.Count >= limits.ContractsPerUnderlying || chain.Expiries.Count >= limits.ExpiriesPerUnderlying))
        {
            AgeTo(quote.Time > Time ? quote.Time : Time);
            if (chain.Count >= limits.ContractsPerUnderlying)
                return QuoteOutcome.TooManyContracts;
            if (chain.Expiries.Count >= limits.ExpiriesPerUnderlying && !Lists(contract.Expiry))
                return QuoteOutcome.TooManyExpiries;
        }

        if (standing.IsWithdrawal || quote.IsWithdrawal || !isSameKind)
            Listing++;
        return chain.Set(quote) ? QuoteOutcome.Accepted : QuoteOutcome.Late;
    }

    private bool Lists(DateTimeOffset expiry) => chain.Expiries.Any(listed => listed.Expiry == expiry);

    private void AgeTo(DateTimeOffset time)
    {
        if (time == agedAt)
            return;
        agedAt = time;
        Listing += chain.RemoveExpired(time);
        if (time - DateTimeOffset.MinValue > maxQuoteAge)
            DropQuotedUpTo(time.ToUniversalTime() - maxQuoteAge.Value);
    }
}
