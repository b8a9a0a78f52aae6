using StreamPricer.Math.Chains;

namespace StreamPricer.Math.Carry;

/// <summary>
/// The spot that American quotes were made at: the forward of the nearest expiry that is being quoted, less its carry. The quoted spot
/// stands unless that rules it out.
/// </summary>
/// <param name="Spot">The one that the options imply by now, if they do.</param>
/// <param name="Correction">That over the quoted one.</param>
internal readonly record struct ImpliedSpot(double? Spot, double Correction)
{
    private const int EnoughPairs = 3;

    /// <summary>The quoted spot is in step while it lies within so many errors of the implied one.</summary>
    public const double InStep = 2;

    private static readonly TimeSpan Recent = TimeSpan.FromSeconds(10);

    /// <param name="expiries">With their pairs read.</param>
    /// <param name="guess">The carry that was last searched for. An expiry's own rate would feed its errors back through the spot.</param>
    /// <param name="isSearchedNow">Whether that was on these very quotes.</param>
    public static ImpliedSpot Of(ReadOnlySpan<ExpiryCarry> expiries, CarryGuess guess, bool isSearchedNow)
    {
        if (Nearest(expiries) is not { } anchor)
            return new(null, 1);
        var (market, (rate, borrow)) = (anchor.Market, guess.At(anchor.Source.Expiry));
        double growth = (guess.IsKnown ? rate : market.Rate) - borrow, discount = double.Exp(market.LogDiscount);
        double forward = market.Pairs.PrepaidNearTheMoney(discount) / discount * (anchor.American?.Lift ?? 1);
        double spot = isSearchedNow && guess.Spot * (anchor.Source.Spot ?? 1) is { } searched
            ? searched
            : forward * double.Exp(-growth * market.Years) + market.Terms.DividendValue(market.Years, growth);
        if (!(spot > 0 && double.IsFinite(spot)))
            return new(null, 1);
        if (anchor.Source.Spot is not { } quoted)
            return new(spot * double.Exp(anchor.Source.LogMove), 1);

        // Shrinking the gap, rather than switching, keeps the spot continuous in the quotes.
        double error = anchor.OwnRate.Parity?.ForwardError ?? market.Pairs.TightestSpread / (2 * spot);
        double gap = double.Log(spot / quoted), correction = double.Exp(gap * double.MaxNumber(1 - double.Pow(InStep * error / gap, 2), 0));
        return new(quoted * correction * double.Exp(anchor.Source.LogMove), correction);
    }

    /// <summary>The spot as of an expiry's quotes, if any is known.</summary>
    public double? AsOf(ExpiryQuotes expiry) => expiry.Spot * Correction ?? Spot * double.Exp(-expiry.LogMove);

    private static ExpiryCarry? Nearest(ReadOnlySpan<ExpiryCarry> expiries)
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
}
