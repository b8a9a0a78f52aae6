using StreamPricer.Actors.Books;
using StreamPricer.Actors.Messages;
using StreamPricer.Actors.Quotes;

namespace StreamPricer.Actors.Pricing;

/// <summary>One underlying's book, with what is known of where its quotes came from: how far, how recently, and with what gaps.</summary>
internal sealed class UnderlyingIntake
{
    private readonly string underlying;
    private readonly UnderlyingSettings settings;
    private readonly PricerLimits limits;
    private BookGap? gap;

    public UnderlyingIntake(string underlying, PricerSettings settings)
    {
        (this.underlying, this.settings, limits) = (underlying, settings.For(underlying), settings.Limits);
        Book = new QuoteBook(this.settings.MaxQuoteAge, limits);
    }

    public QuoteBook Book { get; private set; }

    /// <summary>Rises whenever the book changes. Zero until its first quote.</summary>
    public long Version { get; private set; }

    /// <summary>The last record that changed the book.</summary>
    public SourcePosition? Source { get; private set; }

    /// <summary>When the book last had news, by the wall clock.</summary>
    public DateTimeOffset Heard { get; private set; }

    /// <summary>When the oldest record that no surface reflects yet was produced.</summary>
    public DateTimeOffset? UnfittedSince { get; set; }

    public UnusedQuotes Unused { get; } = new();

    /// <summary>Whether a quote stands that a lost one may have replaced.</summary>
    public bool IsIncomplete => gap is { } lost && Book.Time - lost.Before < settings.Recency;

    /// <summary>Offers a quote to the book, and counts what became of it.</summary>
    /// <param name="sourced">The quote.</param>
    /// <param name="now">The wall clock, or null in a replay, where a gap in the tape is believed.</param>
    /// <param name="report">Where it is counted.</param>
    public void Apply(in SourcedQuote sourced, DateTimeOffset? now, IntakeReport report)
    {
        var quote = sourced.Quote;
        if (quote.Time - now is { Ticks: > 0 } ahead && (ahead > limits.ClockSkew || ahead > settings.MaxQuoteAge / 2))
        {
            FormattableString detail = $"{underlying} is stamped {quote.Time.UtcDateTime:s}Z, {ahead.TotalSeconds:0} s from now";
            Refuse(quote, Rejection.Of(sourced, "ahead of the clock", detail), report);
            return;
        }

        var timeBefore = Book.Time;
        switch (Book.Apply(quote))
        {
            case QuoteOutcome.Accepted:
                report.Accepted++;
                NoteChange(sourced, now);
                break;
            case QuoteOutcome.Expired:
                report.Expired++;
                Unused.AddExpired(quote);
                if (Book.Time > timeBefore)
                    NoteChange(sourced, now);
                break;
            case QuoteOutcome.Duplicate:
                report.Duplicate++;
                break;
            case QuoteOutcome.Late:
                report.Late++;
                Unused.AddLate(quote, isTooOld: Book.IsTooOld(quote.Time));
                break;
            case var refusal:
                Refuse(quote, Explain(refusal, sourced), report);
                break;
        }
    }

    public void NoteLoss(DateTimeOffset before) => gap = new BookGap(before);

    public SavedBook Save() =>
        new(underlying, Book.Time, Source?.Offset ?? -1, Heard, IsIncomplete ? gap : null, ChainFormat.Write(Book.Standing()));

    public void Restore(SavedBook saved, int partition)
    {
        Book = new QuoteBook(settings.MaxQuoteAge, limits, ChainFormat.Read(saved.Chain), saved.Time);
        (Source, Heard, gap) = (new SourcePosition(partition, saved.Offset), saved.Heard, saved.Gap);
        Version++;
    }

    private void Refuse(in Quote quote, Rejection rejection, IntakeReport report)
    {
        Unused.AddRejected(quote, rejection.Description);
        rejection.AddTo(report.Rejections);
    }

    private void NoteChange(in SourcedQuote sourced, DateTimeOffset? now)
    {
        Version++;
        Source = sourced.Message?.Position;
        if ((sourced.Message?.Sent ?? now) is { } sent)
        {
            UnfittedSince ??= sent;
            if (sent > Heard)
                Heard = sent;
        }

        // A fed tape runs in its own time, which the wall clock says nothing about.
        if (gap is { Bounded: false } lost)
            gap = new BookGap(sourced.Quote.Time < lost.Before ? sourced.Quote.Time : lost.Before, Bounded: true);

        // A quote that has not been sent again by now can never be told from one whose successor was lost.
        if (gap is { } healed && !IsIncomplete)
        {
            Book.DropQuotedUpTo(healed.Before.AddTicks(-1));
            gap = null;
        }
    }

    private Rejection Explain(QuoteOutcome refusal, in SourcedQuote sourced) => refusal switch
    {
        QuoteOutcome.TooManyContracts => Rejection.Of(
            sourced,
            "too many contracts",
            $"{underlying} is at the limit of {limits.ContractsPerUnderlying}, set by limits.contractsPerUnderlying"),
        QuoteOutcome.TooManyExpiries => Rejection.Of(
            sourced,
            "too many expiries",
            $"{underlying} is at the limit of {limits.ExpiriesPerUnderlying}, set by limits.expiriesPerUnderlying"),
        _ => Rejection.Of(
            sourced,
            "bad number",
            $"{underlying} has strike {sourced.Quote.Contract?.Strike}, bid {sourced.Quote.Bid}, ask {sourced.Quote.Ask}"),
    };
}
