using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Calibration;

/// <summary>Tells a market that lets its underlying end below zero, as oil's did in April 2020. No Black vol prices that.</summary>
internal static class BelowZero
{
    /// <summary>A put struck at zero must be worth this share of the forward, which is more than a tick could make it seem.</summary>
    private const double LeastValue = 0.002;

    /// <summary>
    /// Puts are convex in strike, so the line through the lowest two is a floor under the one struck at zero. The third must
    /// agree with them in rising and in being convex, which a misprint would not.
    /// </summary>
    public static bool IsPriced(ReadOnlySpan<OptionQuote> quotes, double forward)
    {
        Span<(double Strike, double Bid, double Ask)> puts = stackalloc (double, double, double)[3];
        int count = 0;
        for (int i = 0; i < quotes.Length && count < puts.Length; i++)
        {
            if (quotes[i] is { IsTwoSided: true, Contract: { Type: OptionType.Put, Premium: PremiumUnit.Cash } } put)
                puts[count++] = (put.Contract.Strike, put.Bid, put.Ask);
        }

        if (count < puts.Length)
            return false;
        var (first, second, third) = (puts[0], puts[1], puts[2]);
        double steepest = (second.Ask - first.Bid) / (second.Strike - first.Strike);
        double flattest = (second.Bid - first.Ask) / (second.Strike - first.Strike);
        return first.Bid - steepest * first.Strike > LeastValue * forward
            && flattest > 0 && flattest <= (third.Ask - second.Bid) / (third.Strike - second.Strike);
    }
}
