using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Pricing;

/// <summary>European options on a normal forward, which may be negative, to near machine precision however far from the money.</summary>
public static class Bachelier
{
    /// <summary>The option's present value.</summary>
    /// <param name="type">Call or put.</param>
    /// <param name="forward">The forward to expiry.</param>
    /// <param name="strike">The strike.</param>
    /// <param name="years">The time to expiry; not negative.</param>
    /// <param name="vol">The annual normal vol, in the forward's units; not negative.</param>
    /// <param name="discount">The discount factor to expiry; positive.</param>
    /// <exception cref="ArgumentOutOfRangeException">An argument is outside its range, or not finite.</exception>
    public static double Price(OptionType type, double forward, double strike, double years, double vol, double discount = 1)
    {
        double distance = double.Abs(Guard.Finite(strike) - Guard.Finite(forward));
        double deviation = Guard.NotNegative(vol) * double.Sqrt(Guard.NotNegative(years));
        return Guard.Positive(discount) * (Payoff.Intrinsic(type, forward, strike) + UnitBachelier.Price(distance, deviation));
    }

    /// <summary>
    /// The price and its derivatives. Theta holds the forward and the rate −ln(discount)/years fixed.
    /// With no time or no vol left they are the limits, so gamma is infinite exactly at the money.
    /// </summary>
    /// <inheritdoc cref="Price"/>
    public static OptionGreeks Greeks(OptionType type, double forward, double strike, double years, double vol, double discount = 1)
    {
        double price = Price(type, forward, strike, years, vol, discount);
        double d = forward == strike ? 0 : (forward - strike) / (vol * double.Sqrt(years));
        return GaussianGreeks.From(type, price, d, 1, years, vol, discount);
    }

    /// <summary>The normal vol at which the option is worth <paramref name="price"/>, or NaN with the reason that there is none.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The forward is not finite, or the years or discount not positive.</exception>
    public static ImpliedVol ImpliedVol(OptionType type, double forward, double strike, double years, double price, double discount = 1) =>
        VolInversion.One<Model>(type, Guard.Finite(forward), strike, years, price, discount);

    /// <summary><see cref="ImpliedVol"/> for many options of one expiry, vectorised and without allocating.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The forward is not finite, the years or discount is not positive, or the spans' lengths do not match.
    /// </exception>
    public static void ImpliedVols(
        ReadOnlySpan<OptionType> types, double forward, ReadOnlySpan<double> strikes, double years,
        ReadOnlySpan<double> prices, Span<ImpliedVol> vols, double discount = 1) =>
        VolInversion.Many<Model>(types, Guard.Finite(forward), strikes, years, prices, vols, discount);

    private readonly struct Model : IVolModel
    {
        public static bool Admits(double strike) => double.IsFinite(strike);

        public static double Ceiling(OptionType type, double forward, double strike) => double.PositiveInfinity;

        public static double Moneyness(double forward, double strike) => double.Abs(strike - forward);

        public static double Unit(double forward) => 1;

        public static void Deviations(ReadOnlySpan<double> moneyness, ReadOnlySpan<double> timeValues, Span<double> deviations) =>
            UnitBachelier.Deviations(moneyness, timeValues, deviations, Lanes.Widest);
    }
}
