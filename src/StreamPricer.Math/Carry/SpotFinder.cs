using StreamPricer.Math.Chains;

namespace StreamPricer.Math.Carry;

/// <summary>
/// The spot that American quotes were made at. It is fitted, with the forward and the discount, to the nearest expiry that is
/// being quoted: there a wrong spot means an absurd yield, and exercise values that the quotes deny. The quoted spot stands
/// unless the fit rules it out.
/// </summary>
internal sealed class SpotFinder(bool ratesAreKnown)
{
    private const int EnoughPairs = 3;

    /// <summary>The quoted spot is in step while it lies within so many errors of the fitted one.</summary>
    private const double InStep = 2;

    private static readonly TimeSpan Recent = TimeSpan.FromSeconds(10);

    private readonly AmericanParity parity = new();

    private FoundSpot found = FoundSpot.AsQuoted;

    /// <summary>Where the next fit starts.</summary>
    private (ExpiryQuotes? Anchor, FoundCarry Fit, double Plain) last;

    /// <summary>Fits the spot again if the quotes that it rests on have changed.</summary>
    public FoundSpot Find(ReadOnlySpan<ExpiryCarry> expiries)
    {
        var anchor = Anchor(expiries);
        if (anchor is null)
            (found, last) = (FoundSpot.AsQuoted, default);
        if (anchor is { HasNewTerms: true } || anchor?.Source != last.Anchor)
            parity.Anchors.Clear();
        if (anchor is { IsDirty: true })
            found = Fit(anchor.Market);
        return found;
    }

    private static ExpiryCarry? Anchor(ReadOnlySpan<ExpiryCarry> expiries)
    {
        var newest = DateTimeOffset.MinValue;
        foreach (var expiry in expiries)
            newest = HasPairs(expiry) && expiry.Source.NewestTime > newest ? expiry.Source.NewestTime : newest;

        ExpiryCarry? thin = null;
        foreach (var expiry in expiries)
        {
            if (!HasPairs(expiry) || newest - expiry.Source.NewestTime > Recent)
                continue;
            if (expiry.Pairs.All.Length >= EnoughPairs)
                return expiry;
            thin ??= expiry;
        }

        return thin;

        static bool HasPairs(ExpiryCarry expiry) => expiry.Pairs.HasAmerican && !expiry.Pairs.All.IsEmpty;
    }

    private FoundSpot Fit(in ExpiryMarket anchor)
    {
        var search = new CarrySearch(anchor, parity, SpotRole.Sought, ratesAreKnown || anchor.Pairs.InCoins);
        double? quoted = anchor.Source.Spot;
        double plain = anchor.Pairs.PrepaidNearTheMoney(double.Exp(anchor.LogDiscount));
        var fit = FoundCarry.None;
        if (last.Anchor == anchor.Source)
        {
            double moved = plain / last.Plain;
            fit = search.From(last.Fit.Line with { Prepaid = last.Fit.Line.Prepaid * moved }, last.Fit.Spot * moved);
        }

        if (!(fit.TypicalMiss <= double.Max(1, 2 * last.Fit.TypicalMiss)))
        {
            fit = fit.OrBetter(search.FromScratch((plain + anchor.DividendsOwed) * double.Exp(anchor.Borrow * anchor.Years)));
            if (quoted is { } start)
                fit = fit.OrBetter(search.FromScratch(start));
        }

        last = default;
        if (!(fit.Exists && fit.SpotVariance > 0))
            return FoundSpot.AsQuoted;
        last = (anchor.Source, fit, plain);
        if (quoted is not { } given)
            return new FoundSpot(fit.Spot, 1);

        // Shrinking the gap, rather than switching, keeps the spot continuous in the quotes.
        double gap = double.Log(fit.Spot / given);
        double correction = double.Exp(gap * double.Max(1 - InStep * InStep * fit.SpotVariance / (gap * gap), 0));
        return new FoundSpot(given * correction, correction);
    }
}

/// <summary>The spot that the options imply, if they do, and that over the quoted one.</summary>
internal readonly record struct FoundSpot(double? Spot, double Correction)
{
    public static FoundSpot AsQuoted => new(null, 1);

    /// <summary>The spot as of an expiry's quotes, if any is known.</summary>
    public double? AsOf(ExpiryQuotes expiry) => expiry.Spot * Correction ?? Spot;
}
