using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.American;

/// <summary>
/// American options on a surface: Black's European value at the surface's vol, plus the early-exercise premium.
/// <c>vol</c> is the European Black vol on the forward.
/// </summary>
internal static class AmericanValuation
{
    // Bumps of the premium: of the forward in deviations, and a relative one of the vol.
    public const double ForwardBump = 0.02;
    public const double VolBump = 0.005;

    /// <summary>An option worth no more than this share of its strike above exercise is exercised: the rest is rounding.</summary>
    public const double Rounding = 1e-13;

    /// <summary>
    /// Relative bumps for second derivatives in the vol. The grid's price has faint ripples, which only a wide one spans.
    /// </summary>
    private const double BendBump = 0.02, GridBendBump = 0.12;

    /// <summary>A basis point, as rho is quoted.</summary>
    private const double RateBump = 1e-4;

    [ThreadStatic]
    private static EarlyExercise? engine;

    public static double Price(OptionType type, double strike, double vol, in CarryPath carry) =>
        Black.Price(type, carry.Forward, strike, carry.Years, vol, carry.Discount) + Premium(type, strike, vol, carry);

    /// <summary>The American price less the European one, in cash.</summary>
    public static double Premium(OptionType type, double strike, double vol, in CarryPath carry) => Premium(type, strike, vol, carry, null);

    /// <summary>Delta and gamma are in the forward, and theta at a fixed one. Rate and yield stay, so the spot moves.</summary>
    public static OptionGreeks Greeks(OptionType type, double strike, double vol, in CarryPath carry) =>
        Greeks(type, strike, vol, carry, forwardPerRate: null).Greeks;

    /// <summary>The same, and the further Greeks too if it is told how the forward answers the rate.</summary>
    public static (OptionGreeks Greeks, FurtherGreeks Further) Greeks(
        OptionType type, double strike, double vol, CarryPath carry, double? forwardPerRate)
    {
        var european = Black.Greeks(type, carry.Forward, strike, carry.Years, vol, carry.Discount);
        if (carry.Years == 0)
            return (european, default);

        var further = Black.Further(european, carry.Forward, strike, carry.Years, vol, carry.Discount, forwardPerRate ?? 0);
        double deviation = vol * double.Sqrt(carry.Years), growth = carry.Growth();
        var method = Prepared(type, carry, deviation).MethodFor(Payoff.LogMoneyness(carry.Forward, strike), deviation);
        double premium = Premium(type, strike, vol, carry, method), price = european.Price + premium, sign = Payoff.Sign(type);
        if (premium == 0)
            return (european, further);
        if (price - sign * (carry.Spot - strike) <= Rounding * strike)
        {
            var exercised = Exercised(type, price, carry, growth);
            return (exercised, new(0, 0, exercised.Delta * (growth / carry.Years), 0));
        }

        // A bump of one spacing leaves the grid's error where it was.
        double bump = method == ExerciseMethod.Grid ? Resolution.Market.GridSpacing : ForwardBump;
        double step = carry.Forward * ForwardStep(bump, deviation), wait = carry.ThetaStep();
        double up = At(step), down = At(-step), later = At(waited: wait), earlier = At(waited: -wait);
        double bend = up - 2 * premium + down;
        var greeks = new OptionGreeks(
            price,
            european.Delta + (up - down) / (2 * step),
            european.Gamma + bend / (step * step),
            european.Vega + (vol > 0 ? (At(volShare: VolBump) - At(volShare: -VolBump)) / (2 * VolBump * vol) : 0),
            european.Theta + (later - earlier) / (2 * wait));
        if (forwardPerRate is not { } perRate)
            return (greeks, default);

        // A mixed derivative is the second difference along a diagonal, less those along its two axes.
        double share = method == ExerciseMethod.Grid ? GridBendBump : BendBump, volStep = share * vol;
        double volBend = At(volShare: share) - 2 * premium + At(volShare: -share);
        double withVol = At(step, share) - 2 * premium + At(-step, -share);
        double withTime = At(step, waited: wait) - 2 * premium + At(-step, waited: -wait);
        return (greeks, new(
            further.Vanna + (withVol - bend - volBend) / (2 * step * volStep),
            further.Volga + volBend / (volStep * volStep),
            further.Charm + (withTime - bend - (later - 2 * premium + earlier)) / (2 * step * wait),
            further.Rho + (AtRate(RateBump) - AtRate(-RateBump)) / (2 * RateBump)));

        double At(double moved = 0, double volShare = 0, double waited = 0)
        {
            var path = Moved(carry, growth, moved);
            return Premium(type, strike, vol * (1 + volShare), waited == 0 ? path : Aged(path, growth, waited), method);
        }

        double AtRate(double rise)
        {
            var path = carry with { Forward = carry.Forward + rise * perRate, Discount = carry.Discount * double.Exp(-rise * carry.Years) };
            return Premium(type, strike, vol, path, null);
        }
    }

    /// <summary>The Greeks of an option that is exercised now. At a fixed forward, the spot drifts up to it.</summary>
    public static OptionGreeks Exercised(OptionType type, double price, in CarryPath carry, double growth) =>
        new(price, Payoff.Sign(type) * double.Exp(-growth), 0, 0, Payoff.Sign(type) * (growth / carry.Years) * carry.Spot);

    /// <summary>A bump of so many deviations, as a share of the forward.</summary>
    public static double ForwardStep(double bump, double deviation) => double.Clamp(bump * deviation, 1e-7, 0.1);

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

    private static double Premium(OptionType type, double strike, double vol, in CarryPath carry, ExerciseMethod? method)
    {
        if (carry.Years == 0)
            return 0;
        double deviation = vol * double.Sqrt(carry.Years);
        double k = Payoff.LogMoneyness(carry.Forward, strike);
        return carry.Discount * carry.Forward * Prepared(type, carry, deviation).Premium(k, deviation, method);
    }

    private static EarlyExercise Prepared(OptionType type, in CarryPath carry, double deviation)
    {
        engine ??= new EarlyExercise(Resolution.Market);
        engine.Prepare(type, carry, deviation, deviation, 1);
        return engine;
    }
}
