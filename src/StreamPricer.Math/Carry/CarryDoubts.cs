using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry;

/// <summary>Tells a rate or a borrow that fits the quotes but cannot be believed, and names its likely cause.</summary>
internal static class CarryDoubts
{
    /// <summary>No currency with listed options has had rates beyond these.</summary>
    private const double LowestRate = -0.03;
    private const double HighestRate = 0.6;

    /// <summary>No curve strays from its own middle by so much, plus this share of it.</summary>
    private const double WidestCurve = 0.03;
    private const double WidestShare = 0.3;

    /// <summary>A rate that is off by less than this over its years moves no price.</summary>
    private const double Harmless = 1e-4;

    /// <summary>Nobody is paid this much a year to borrow a stock.</summary>
    private const double LowestBorrow = -0.05;

    private const string AmericanRate =
        "the quotes imply a rate that cannot be believed: a cash dividend may be missing or wrong, or in-the-money quotes stale";

    private const string EuropeanRate =
        "the quotes imply a rate that cannot be believed: the options may be American, or in-the-money quotes stale";

    private const string GuessedRate =
        "no call and put give a rate, and the forward's growth gives none that can be believed: configure rates, or the dividends";

    private const string NegativeBorrow =
        "the forward outgrows the rate by more than any stock can: a dividend may be too large, or these are options on futures";

    /// <summary>The median of the expiries' rates.</summary>
    public static double MiddleRate(ReadOnlySpan<ExpiryCarry> expiries, Span<double> scratch)
    {
        for (int i = 0; i < expiries.Length; i++)
            scratch[i] = expiries[i].Market.Rate;
        return Robust.Median(scratch);
    }

    public static string? OfRate(ExpiryCarry expiry, double middleRate)
    {
        double rate = expiry.Market.Rate, reach = WidestCurve + WidestShare * double.Abs(middleRate);
        double believable = double.Clamp(double.Clamp(rate, middleRate - reach, middleRate + reach), LowestRate, HighestRate);
        return expiry.Pairs.InCoins || double.Abs(rate - believable) * expiry.Market.Years <= Harmless ? null
            : expiry.OwnRate.Agreeing < 2 ? GuessedRate
            : expiry.Pairs.HasAmerican ? AmericanRate
            : EuropeanRate;
    }

    /// <summary>A coin's or a commodity's forward can outgrow any rate, but what can be exercised into a stock cannot.</summary>
    public static string? OfBorrow(ExpiryCarry expiry, Belief borrow) =>
        expiry.Pairs.HasAmerican && !expiry.Pairs.InCoins && borrow.Mean + 3 * double.Sqrt(borrow.Variance) < LowestBorrow
            ? NegativeBorrow
            : null;
}
