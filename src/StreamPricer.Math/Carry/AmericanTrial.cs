namespace StreamPricer.Math.Carry;

/// <summary>Chooses the carry about which an expiry's early-exercise premiums are made linear: the last one, while it still fits.</summary>
internal sealed class AmericanTrial
{
    // A cash dividend shows as at least this share of the spot, with fewer pairs agreeing than this.
    private const double LeastDividend = 0.001;
    private const double LeastAgreement = 0.8;

    /// <summary>The last prepaid forward, over the one that the same quotes would imply as European ones.</summary>
    private double? lift;

    private double typicalMiss;
    private long searchedVersion = -1;
    private long? firstVersion;

    public AmericanParity Parity { get; } = new();

    /// <summary>Takes early exercise out of the pairs, and gives a line at which that holds, unless that is unsound.</summary>
    /// <param name="expiry">The expiry, which has American pairs.</param>
    /// <param name="plain">What the pairs near the money imply as European ones.</param>
    /// <param name="rateIsKnown">Whether that line's discount is to be held.</param>
    public ParityLine Linearize(in ExpiryMarket expiry, in ParityLine plain, bool rateIsKnown)
    {
        var role = expiry.Terms.SeparateFutures ? SpotRole.Future : SpotRole.Held;
        var trial = plain with { Prepaid = lift * plain.Prepaid ?? Expected(expiry, plain.Prepaid) };
        firstVersion ??= expiry.Source.Version;
        Parity.KeepsAnchors = firstVersion != expiry.Source.Version;
        if (!trial.IsSound)
            return trial;

        var path = expiry.PathTo(trial.Forward, trial.Discount);
        Parity.Linearize(expiry.Source.Quotes, expiry.Pairs, path, role);
        if (searchedVersion != expiry.Source.Version && !(Parity.TypicalMiss() <= double.Max(1, 2 * typicalMiss)))
        {
            var search = new CarrySearch(expiry, Parity, role, rateIsKnown);
            var found = expiry.DividendsOwed > 0 ? search.From(trial, path.Spot) : FoundCarry.None;
            found = found.TypicalMiss < 1 ? found : found.OrBetter(search.FromScratch(path.Spot));
            if (found.Exists)
                (trial, typicalMiss) = (found.Line, found.TypicalMiss);

            // The search's last step mostly lies within reach of the premiums that it was taken on.
            searchedVersion = expiry.Source.Version;
            if (found.Exists && !rateIsKnown && Parity.Covers(trial))
                return trial;
            path = expiry.PathTo(trial.Forward, rateIsKnown ? plain.Discount : trial.Discount);
            Parity.Linearize(expiry.Source.Quotes, expiry.Pairs, path, role);
        }

        searchedVersion = expiry.Source.Version;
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
        lift = ratio is > 0.5 and < 2 ? ratio : 1;
    }

    /// <summary>Dividends' premiums take the plain reading far off, and the terms then give a better first trial.</summary>
    private static double Expected(in ExpiryMarket expiry, double plain) =>
        expiry is { DividendsOwed: > 0, Spot: { } spot, Terms.SeparateFutures: false }
        && spot - expiry.Terms.DividendValue(expiry.Years, expiry.Rate - expiry.Borrow) is > 0 and var unpaid
            ? unpaid * double.Exp(-expiry.Borrow * expiry.Years)
            : plain;
}
