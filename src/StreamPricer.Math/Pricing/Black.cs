using StreamPricer.Math.Options;

namespace StreamPricer.Math.Pricing;

/// <summary>European options on a log-normal forward (Black, 1976), to near machine precision however far from the money.</summary>
public static class Black
{
    /// <summary>The option's present value.</summary>
    /// <param name="type">Call or put.</param>
    /// <param name="forward">The forward to expiry; positive.</param>
    /// <param name="strike">The strike; positive.</param>
    /// <param name="years">The time to expiry; not negative.</param>
    /// <param name="vol">The annual log-normal vol, as a decimal; not negative.</param>
    /// <param name="discount">The discount factor to expiry; positive.</param>
    /// <exception cref="ArgumentOutOfRangeException">An argument is outside its range, or not finite.</exception>
    public static double Price(OptionType type, double forward, double strike, double years, double vol, double discount = 1)
    {
        double k = Payoff.LogMoneyness(Guard.Positive(forward), Guard.Positive(strike));
        double deviation = Guard.NotNegative(vol) * double.Sqrt(Guard.NotNegative(years));
        double timeValue = double.Min(forward, strike) * UnitBlack.Price(double.Abs(k), deviation);
        return Guard.Positive(discount) * (Payoff.Intrinsic(type, forward, strike) + timeValue);
    }

    /// <summary>
    /// The price and its derivatives. Theta holds the forward and the rate −ln(discount)/years fixed.
    /// With no time or no vol left they are the limits, so gamma is infinite exactly at the money.
    /// </summary>
    /// <inheritdoc cref="Price"/>
    public static OptionGreeks Greeks(OptionType type, double forward, double strike, double years, double vol, double discount = 1)
    {
        double price = Price(type, forward, strike, years, vol, discount);
        double k = Payoff.LogMoneyness(forward, strike), deviation = vol * double.Sqrt(years);
        double d1 = (k == 0 ? 0 : -k / deviation) + 0.5 * deviation;
        return GaussianGreeks.From(type, price, d1, forward, years, vol, discount);
    }

    /// <summary>The further Greeks of an option whose <see cref="Greeks"/> are known. Its years and vol are positive.</summary>
    internal static FurtherGreeks Further(
        in OptionGreeks greeks, double forward, double strike, double years, double vol, double discount, double forwardPerRate)
    {
        double deviation = vol * double.Sqrt(years), d2 = -Payoff.LogMoneyness(forward, strike) / deviation - 0.5 * deviation;
        double vanna = -greeks.Vega * d2 / (forward * deviation);
        return new(
            vanna,
            Volga: greeks.Vega * (d2 + deviation) * d2 / vol,
            Charm: -(greeks.Delta * double.Log(discount) + vanna * vol / 2) / years,
            Rho: greeks.Delta * forwardPerRate - years * greeks.Price);
    }

    /// <summary>The vol at which the option is worth <paramref name="price"/>, or NaN with the reason that there is none.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The forward, years or discount is not positive and finite.</exception>
    public static ImpliedVol ImpliedVol(OptionType type, double forward, double strike, double years, double price, double discount = 1) =>
        VolInversion.One<Model>(type, Guard.Positive(forward), strike, years, price, discount);

    /// <summary><see cref="ImpliedVol"/> for many options of one expiry, vectorised and without allocating.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The forward, years or discount is not positive and finite, or the spans' lengths do not match.
    /// </exception>
    public static void ImpliedVols(
        ReadOnlySpan<OptionType> types, double forward, ReadOnlySpan<double> strikes, double years,
        ReadOnlySpan<double> prices, Span<ImpliedVol> vols, double discount = 1) =>
        VolInversion.Many<Model>(types, Guard.Positive(forward), strikes, years, prices, vols, discount);

    private readonly struct Model : IVolModel
    {
        public static bool Admits(double strike) => strike > 0 && double.IsFinite(strike);

        public static double Ceiling(OptionType type, double forward, double strike) => type == OptionType.Call ? forward : strike;

        public static double Moneyness(double forward, double strike) => Payoff.LogMoneyness(forward, strike);

        public static double Unit(double forward) => forward;

        public static void Deviations(ReadOnlySpan<double> moneyness, ReadOnlySpan<double> timeValues, Span<double> deviations) =>
            UnitBlack.Deviations(moneyness, timeValues, deviations);
    }
}
