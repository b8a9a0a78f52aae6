using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Pricing;

/// <summary>
/// Bachelier's out-of-the-money option, undiscounted. With distance = |K − F|, s = normal vol × √T and z = distance/s,
/// it is worth s φ(z)(1 − z M(z)), M being Mills' ratio.
/// </summary>
internal static class UnitBachelier
{
    public static double Price(double distance, double deviation)
    {
        double z = distance / deviation;
        return deviation == 0 ? 0 : deviation * Normal.MillsDecline<Scalar>(z, 0).Value * Normal.Pdf(z);
    }

    /// <summary>The deviation of each pair; 0 for a price that is not positive. The result may overwrite either input.</summary>
    public static void Deviations(ReadOnlySpan<double> distances, ReadOnlySpan<double> prices, Span<double> deviations, LaneWidth width) =>
        Lanes.Run(new DeviationKernel(distances, prices, deviations), distances.Length, width);

    private static T Deviation<T>(T distance, T price)
        where T : struct, ILanes<T>
    {
        T nudged = T.MultiplyAdd(price, DeviationGuess.Nudge, distance);
        T deviation = DeviationGuess.Normal(nudged, T.Sqrt(LogQuotient(nudged + price, price)));

        // The guess is always within one step's reach.
        T z = distance / deviation;
        T decline = Normal.MillsDecline(z, 0);
        T miss = T.MultiplyAdd(0.5 * z, z, Normal.LogRootTwoPi) - LogQuotient(deviation * decline, price);
        T step = DeviationStep.Relative(miss * decline, 1 / decline, z * z, 0, out _);
        return T.Select(T.LessThan(price, double.Epsilon), 0, T.MultiplyAdd(deviation, step, deviation));
    }

    private static T LogQuotient<T>(T numerator, T denominator)
        where T : struct, ILanes<T>
    {
        T quotient = numerator / denominator;
        T overflowed = T.LessThan(double.MaxValue, quotient);
        return T.Any(overflowed) ? T.Select(overflowed, T.Log(numerator) - T.Log(denominator), T.Log(quotient)) : T.Log(quotient);
    }

    private readonly ref struct DeviationKernel(ReadOnlySpan<double> distances, ReadOnlySpan<double> prices, Span<double> deviations)
        : ILaneKernel
    {
        private readonly ReadOnlySpan<double> distances = distances, prices = prices;
        private readonly Span<double> deviations = deviations;

        public void Apply<T>(int index)
            where T : struct, ILanes<T> => Deviation(T.Load(distances, index), T.Load(prices, index)).Store(deviations, index);
    }
}
