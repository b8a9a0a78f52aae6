using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry;

/// <summary>
/// The spot that American quotes were made at: the forward of the nearest expiry that is being quoted, less its carry, as far as the next
/// bear it out. The quoted spot stands unless that rules it out.
/// </summary>
/// <param name="Spot">The one that the options imply by now, if they do.</param>
/// <param name="Correction">That over the quoted one.</param>
internal readonly record struct ImpliedSpot(double? Spot, double Correction)
{
    /// <summary>The quoted spot is in step while it lies within so many errors of the implied one.</summary>
    public const double InStep = 2;

    /// <summary>So many expiries are asked. One with fewer pairs than this is asked only if no other has more.</summary>
    private const int Asked = 3, EnoughPairs = 3;

    /// <summary>The nearest has the least carry to be wrong about, so it is believed while within this share of their middle.</summary>
    private const double MostApart = 5e-4;

    private static readonly TimeSpan Recent = TimeSpan.FromSeconds(10);

    /// <param name="expiries">With their pairs read.</param>
    /// <param name="guess">The carry that was last searched for. An expiry's own rate would feed its errors back through the spot.</param>
    /// <param name="isSearchedNow">Whether that was on these very quotes.</param>
    public static ImpliedSpot Of(ReadOnlySpan<ExpiryCarry> expiries, CarryGuess guess, bool isSearchedNow)
    {
        var (newest, mostPairs) = (DateTimeOffset.MinValue, 0);
        foreach (var expiry in expiries)
            newest = PairsOf(expiry) > 0 && expiry.Source.NewestTime > newest ? expiry.Source.NewestTime : newest;
        foreach (var expiry in expiries)
            mostPairs = newest - expiry.Source.NewestTime > Recent ? mostPairs : int.Max(mostPairs, PairsOf(expiry));

        Span<double> spots = stackalloc double[Asked], corrections = stackalloc double[Asked];
        int count = 0;
        foreach (var expiry in expiries)
        {
            if (count < Asked && PairsOf(expiry) >= int.Clamp(mostPairs, 1, EnoughPairs) && newest - expiry.Source.NewestTime <= Recent
                && Of(expiry, guess, isSearchedNow) is { Spot: > 0 and < double.MaxValue } own)
            {
                (spots[count], corrections[count++]) = (own.Spot.Value, own.Correction);
            }
        }

        return count == 0 ? new(null, 1) : new(Checked(spots[..count]), Checked(corrections[..count]));

        static double Checked(Span<double> readings)
        {
            double nearest = readings[0], middle = readings.Length < Asked ? nearest : Robust.Median(readings);
            return double.Clamp(nearest, middle * (1 - MostApart), middle * (1 + MostApart));
        }

        static int PairsOf(ExpiryCarry expiry) => expiry.Pairs.HasAmerican ? expiry.Pairs.All.Length : 0;
    }

    /// <summary>The spot as of an expiry's quotes, if any is known.</summary>
    public double? AsOf(ExpiryQuotes expiry) => expiry.Spot * Correction ?? Spot * double.Exp(-expiry.LogMove);

    private static ImpliedSpot Of(ExpiryCarry expiry, CarryGuess guess, bool isSearchedNow)
    {
        var (market, (rate, borrow)) = (expiry.Market, guess.At(expiry.Source.Expiry));
        double growth = (guess.IsKnown ? rate : market.Rate) - borrow, discount = double.Exp(market.LogDiscount);
        double forward = market.Pairs.PrepaidNearTheMoney(discount) / discount * (expiry.American?.Lift ?? 1);
        double spot = isSearchedNow && guess.Spot * (expiry.Source.Spot ?? 1) is { } searched
            ? searched
            : forward * double.Exp(-growth * market.Years) + market.Terms.DividendValue(market.Years, growth);
        double quoted = expiry.Source.Spot ?? spot, gap = double.Log(spot / quoted);

        // Shrinking the gap, rather than switching, keeps the spot continuous in the quotes.
        double error = expiry.OwnRate.Parity?.ForwardError ?? market.Pairs.TightestSpread / (2 * spot);
        double correction = double.Exp(gap * double.MaxNumber(1 - double.Pow(InStep * error / gap, 2), 0));
        return new(quoted * correction * double.Exp(expiry.Source.LogMove), correction);
    }
}
