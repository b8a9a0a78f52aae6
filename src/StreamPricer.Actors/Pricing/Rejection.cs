using StreamPricer.Actors.Quotes;

namespace StreamPricer.Actors.Pricing;

/// <summary>Quotes that were refused: one of a tape, or one or more of the same message.</summary>
/// <param name="Reason">The kind of fault, as one of a few fixed phrases.</param>
/// <param name="Description">The fault in full, with the value refused.</param>
public sealed record Rejection(string Reason, string Description)
{
    /// <summary>The first quote refused, unless it could not be read.</summary>
    public Quote? Quote { get; init; }

    /// <summary>How many quotes were refused.</summary>
    public int Count { get; init; } = 1;

    internal QuoteMessage? Message { get; init; }

    /// <summary>Adds this to a list, as part of the last entry if both are of one message, so that a bad array is returned once.</summary>
    internal void AddTo(List<Rejection> rejections)
    {
        const int mostDescribed = 5;
        if (Message is null || rejections is not [.., var last] || last.Message != Message)
        {
            rejections.Add(this);
            return;
        }

        string description = last.Count < mostDescribed ? $"{last.Description}; {Description}" : last.Description;
        rejections[^1] = last with { Description = description, Count = last.Count + Count };
    }

    internal static Rejection Of(in SourcedQuote refused, string reason, FormattableString detail) =>
        new(reason, $"{reason}: {FormattableString.Invariant(detail)}") { Quote = refused.Quote, Message = refused.Message };

    internal static Rejection OfTooManyUnderlyings(in SourcedQuote refused, PricerLimits limits) => Of(
        refused,
        "too many underlyings",
        $"{refused.Quote.Underlying} would pass the limit of {limits.Underlyings}, set by limits.underlyings");
}
