using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.American;

/// <summary>
/// American options on a surface: Black's European value at the surface's vol, plus the early-exercise premium.
/// <c>vol</c> is the European Black vol on the forward.
/// </summary>
internal static class AmericanValuation
{
    /// <summary>Relative.</summary>
    public const double VolBump = 0.005;

    /// <summary>An option worth no more than this share of its strike above exercise is exercised: the rest is rounding.</summary>
    public const double Rounding = 1e-13;

    [ThreadStatic]
    private static EarlyExercise? engine;

    public static double Price(OptionType type, double strike, double vol, in CarryPath carry) =>
        Black.Price(type, carry.Forward, strike, carry.Years, vol, carry.Discount) + Premium(type, strike, vol, carry);

    /// <summary>The American price less the European one, in cash.</summary>
    public static double Premium(OptionType type, double strike, double vol, in CarryPath carry)
    {
        if (carry.Years == 0)
            return 0;
        double deviation = vol * double.Sqrt(carry.Years);
        (engine ??= new(Resolution.Market)).Prepare(type, carry, deviation, deviation, 1);
        return carry.Discount * carry.Forward * engine.Premium(Payoff.LogMoneyness(carry.Forward, strike), deviation);
    }

    /// <summary>The path with its forward moved by a step, and its spot with it.</summary>
    public static CarryPath Moved(in CarryPath carry, double growth, double step) =>
        carry with { Forward = carry.Forward + step, Spot = carry.Spot + step * double.Exp(-growth) };

    /// <summary>The path to the same forward, once some years have passed.</summary>
    public static CarryPath Aged(in CarryPath carry, double growth, double wait)
    {
        double left = 1 - wait / carry.Years, discount = double.Pow(carry.Discount, left);
        var path = CarryPath.ToForward(carry.Years - wait, carry.Forward, discount, growth * left, carry.DividendsAfter(wait));
        return path with { Events = carry.Events.After(wait, carry.Years) };
    }
}
