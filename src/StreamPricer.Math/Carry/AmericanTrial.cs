namespace StreamPricer.Math.Carry;

/// <summary>Chooses the carry about which an expiry's early-exercise premiums are made linear: the last one, while it still fits.</summary>
internal sealed class AmericanTrial
{
    // A cash dividend shows as at least this share of the spot, with fewer pairs agreeing than this.
    private const double LeastDividend = 0.001;
    private const double LeastAgreement = 0.8;

    private long? firstVersion;

    public AmericanParity Parity { get; } = new();

    /// <summary>The last prepaid forward, over the one that the same quotes would imply as European ones.</summary>
    public double? Lift { get; private set; }

    /// <summary>Takes early exercise out of the pairs, and gives a line at which that holds, unless that is unsound.</summary>
    /// <param name="expiry">The expiry, which has American pairs.</param>
    /// <param name="plain">What the pairs near the money imply as European ones.</param>
    public ParityLine Linearize(in ExpiryMarket expiry, in ParityLine plain)
    {
        var trial = plain with { Prepaid = Lift * plain.Prepaid ?? Expected(expiry, plain.Prepaid) };
        firstVersion ??= expiry.Source.Version;
        Parity.KeepsAnchors = firstVersion != expiry.Source.Version;
        if (!trial.IsSound)
            return trial;
        Parity.Linearize(expiry.Source.Quotes, expiry.Pairs, expiry.PathTo(trial.Forward, trial.Discount), expiry.Terms.SeparateFutures);
        return Parity.Trial;
    }

    /// <summary>Whether an even yield fits the pairs badly.</summary>
    public bool SuspectsDividend(in ExpiryMarket expiry, in ParityFit fit, bool disagree)
    {
        double spot = expiry.PathTo(fit.Line.Forward, fit.Line.Discount).Spot;
        double unlisted = 1 - (fit.Line.Prepaid + expiry.DividendsOwed) / spot;
        bool misfits = unlisted > LeastDividend + 3 * fit.ForwardError && fit.Agreeing < LeastAgreement * Parity.Pairs.Length;
        return !expiry.Terms.SeparateFutures && (disagree || misfits);
    }

    /// <summary>Notes the line that was fitted, for the next trial.</summary>
    public void Remember(in ExpiryMarket expiry, in ParityLine fitted)
    {
        double ratio = fitted.Prepaid / expiry.Pairs.PrepaidNearTheMoney(fitted.Discount);
        Lift = ratio is > 0.5 and < 2 ? ratio : 1;
    }

    /// <summary>Premiums take the plain reading far off, so the first trial is the carry that was searched for, if there is one.</summary>
    private static double Expected(in ExpiryMarket expiry, double plain) =>
        expiry is { IsSearched: true, Spot: { } spot, Terms.SeparateFutures: false }
        && spot - expiry.Terms.DividendValue(expiry.Years, expiry.Rate - expiry.Borrow) is > 0 and var unpaid
            ? unpaid * double.Exp(-expiry.Borrow * expiry.Years)
            : plain;
}
