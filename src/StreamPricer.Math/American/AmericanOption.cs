using MathNet.Numerics.RootFinding;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.American;

/// <summary>
/// An American option on a log-normal spot that drops by each cash dividend. Rates and yields may have either sign.
/// It is immutable, and its methods are thread-safe.
/// </summary>
/// <param name="Type">Call or put.</param>
/// <param name="Spot">The underlying's price; positive.</param>
/// <param name="Strike">The strike; positive.</param>
/// <param name="Years">The time to expiry; positive.</param>
/// <param name="Rate">The continuously compounded interest rate.</param>
/// <param name="Yield">The continuous yield, borrow included. For an option on a future, the same as the rate.</param>
public sealed record AmericanOption(OptionType Type, double Spot, double Strike, double Years, double Rate, double Yield = 0)
{
    /// <summary>The most that rate × years and yield × years may be, either way.</summary>
    private const double MaxCarry = 5;

    private const double LeastImpliedDeviation = 1e-4;

    [ThreadStatic]
    private static EarlyExercise? engine;

    /// <summary>Cash dividends, by their years from now. Those after expiry, and those already past, are passed over.</summary>
    public IReadOnlyList<(double Years, double Amount)> Dividends { get; init; } = [];

    /// <summary>The present value at an annual vol of the spot, which is a positive decimal.</summary>
    /// <exception cref="ArgumentOutOfRangeException">An input is outside its range, or the dividends are worth the whole spot.</exception>
    public double Price(double vol) => Price(vol, null);

    /// <summary>The value and its derivatives.</summary>
    /// <inheritdoc cref="Price(double)"/>
    public SpotGreeks Greeks(double vol)
    {
        var path = CheckedPath();
        double deviation = CheckedDeviation(vol);
        var method = Prepared(path, deviation).MethodFor(Payoff.LogMoneyness(path.Forward, Strike), deviation);
        double price = Price(vol, method), step = Spot * Resolution.Fine.GridSpacing * deviation;
        double up = (this with { Spot = Spot + step }).Price(vol, method), down = (this with { Spot = Spot - step }).Price(vol, method);
        double volStep = 1e-3 * vol, wait = path.ThetaStep(), rateStep = 1e-4 * double.Min(1, 1 / Years);
        return new SpotGreeks(
            price,
            (up - down) / (2 * step),
            (up - 2 * price + down) / (step * step),
            (Price(vol + volStep, method) - Price(vol - volStep, method)) / (2 * volStep),
            (Aged(wait).Price(vol, method) - Aged(-wait).Price(vol, method)) / (2 * wait),
            ((this with { Rate = Rate + rateStep }).Price(vol) - (this with { Rate = Rate - rateStep }).Price(vol)) / (2 * rateStep));

        AmericanOption Aged(double by) => this with { Years = Years - by, Dividends = path.DividendsAfter(by) };
    }

    /// <summary>
    /// The vol at which the option is worth <paramref name="price"/>, or NaN with the reason that there is none. Every vol up to
    /// some level gives an option's least value, so that price is <see cref="ImpliedVolStatus.Indeterminate"/>.
    /// </summary>
    /// <inheritdoc cref="Price(double)"/>
    public ImpliedVol ImpliedVol(double price)
    {
        double root = double.Sqrt(CheckedPath().Years);
        double lowest = LeastImpliedDeviation / root, highest = 0.999 * EarlyExercise.GreatestDeviation / root;
        double excess = price - Price(lowest), rounding = 1e-12 * double.Max(Spot, Strike);
        var status = !double.IsFinite(price) ? ImpliedVolStatus.InvalidInput
            : excess < -rounding ? ImpliedVolStatus.BelowIntrinsic
            : excess <= rounding ? ImpliedVolStatus.Indeterminate
            : price >= Price(highest) ? ImpliedVolStatus.AboveMaximum
            : ImpliedVolStatus.Ok;
        if (status != ImpliedVolStatus.Ok)
            return Pricing.ImpliedVol.None(status);

        return Brent.TryFindRoot(vol => (Price(vol) - price) / price, lowest, highest, 1e-9, 200, out double found)
            ? new ImpliedVol(found, ImpliedVolStatus.Ok)
            : Pricing.ImpliedVol.None(ImpliedVolStatus.Indeterminate);
    }

    private double Price(double vol, ExerciseMethod? method)
    {
        var path = CheckedPath();
        double deviation = CheckedDeviation(vol), k = Payoff.LogMoneyness(path.Forward, Strike);
        var exercise = Prepared(path, deviation);
        double timeValue = !exercise.Carry.HasDividends
            ? UnitBlack.Price(k, deviation) + exercise.Premium(k, deviation, method)
            : exercise.GridValue(k, deviation);
        return path.Discount * (Payoff.Intrinsic(Type, path.Forward, Strike) + path.Forward * timeValue);
    }

    private EarlyExercise Prepared(in CarryPath path, double deviation)
    {
        engine ??= new EarlyExercise(Resolution.Fine);
        engine.Prepare(Type, path, deviation, deviation, 1);
        return engine;
    }

    private double CheckedDeviation(double vol) =>
        Guard.Within(Guard.Positive(vol) * double.Sqrt(Years), 0, EarlyExercise.GreatestDeviation, "vol × √years");

    private CarryPath CheckedPath()
    {
        Guard.Positive(Strike);
        double interest = Guard.Within(Guard.Finite(Rate) * Guard.Positive(Years), -MaxCarry, MaxCarry, "rate × years");
        double yield = Guard.Within(Guard.Finite(Yield) * Years, -MaxCarry, MaxCarry, "yield × years");
        foreach (var (years, amount) in Dividends)
        {
            Guard.Finite(years, "a dividend's years");
            Guard.NotNegative(amount, "a dividend's amount");
        }

        var path = CarryPath.FromSpot(Years, Guard.Positive(Spot), double.Exp(-interest), interest - yield, Dividends);
        Guard.Positive(path.Forward, "the forward that the dividends leave");
        return path;
    }
}
