using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Pricing;

/// <summary>
/// Black's out-of-the-money option on a forward of 1, undiscounted: the call if k = ln(K/F) ≥ 0, else the put, which is
/// e^k times the call at −k. With s = vol √T and a = |k|/s − s/2, the call is φ(a)(M(a) − M(a + s)), M being Mills' ratio.
/// </summary>
internal static class UnitBlack
{
    private const int Rows = 4;

    public static double Price(double k, double deviation) => Price<Scalar>(k, deviation).Value;

    /// <summary>The price; 0 where the deviation is not positive.</summary>
    public static T Price<T>(T k, T deviation)
        where T : struct, ILanes<T>
    {
        T a = T.Abs(k) / deviation - 0.5 * deviation;
        T high = T.LessThan(a, Normal.Lowest);
        T call = T.MultiplyAdd(Normal.Pdf(a), CallOverVega(a, deviation, high), T.Select(high, 1, 0));
        return T.Select(T.LessThan(deviation, double.Epsilon), 0, call * T.Exp(T.Min(k, 0)));
    }

    /// <summary>The price's logarithm, which never underflows.</summary>
    public static double LogPrice(double k, double deviation)
    {
        double a = double.Abs(k) / deviation - 0.5 * deviation;
        if (deviation <= 0 || a < Normal.Lowest)
            return double.Log(Price(double.Abs(k), deviation)) + double.Min(k, 0);
        return double.Log(deviation) + double.Log(Normal.MillsDecline<Scalar>(a, deviation).Value)
            - 0.5 * a * a - Normal.LogRootTwoPi + double.Min(k, 0);
    }

    /// <summary>The price's derivative in the deviation: φ(d1).</summary>
    public static double Vega(double k, double deviation) => Normal.Pdf(0.5 * deviation - k / deviation);

    /// <summary>0 for a price that is not positive, +∞ for one at or above its bound min(1, e^k), and NaN for a NaN.</summary>
    public static double Deviation(double k, double price)
    {
        BlackInversion<Scalar> inversion = default;
        inversion.SetPrice(k, price);
        return Solved(ref inversion);
    }

    public static double DeviationFromLogPrice(double k, double logPrice)
    {
        BlackInversion<Scalar> inversion = default;
        inversion.SetLogPrice(k, logPrice);
        return Solved(ref inversion);
    }

    /// <summary><see cref="Deviation"/> of each pair. The result may overwrite either input.</summary>
    public static void Deviations(ReadOnlySpan<double> k, ReadOnlySpan<double> prices, Span<double> deviations) =>
        Deviations(k, prices, deviations, Lanes.Widest);

    public static void Deviations(ReadOnlySpan<double> k, ReadOnlySpan<double> prices, Span<double> deviations, LaneWidth width)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(prices.Length, k.Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(deviations.Length, k.Length);

        // The spans are cut into rows of whole vectors that are solved side by side, and what is left over is one more row.
        int stride = k.Length / (Rows * (int)width) * (int)width, done = Rows * stride;
        Lanes.Run(new DeviationKernel(k, prices, deviations, Rows, stride), stride, width);
        Lanes.Run(new DeviationKernel(k[done..], prices[done..], deviations[done..], 1, 0), k.Length - done, width);
    }

    /// <summary>The call over its vega φ(a); in the lanes marked high, the call less 1 over its vega.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T CallOverVega<T>(T a, T deviation, T high)
        where T : struct, ILanes<T>
    {
        T ratio = deviation * Normal.MillsDecline(a, deviation);
        return T.Any(high) ? T.Select(high, -ShortfallOverVega(a, deviation), ratio) : ratio;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static T ShortfallOverVega<T>(T a, T deviation)
        where T : struct, ILanes<T> => Normal.MillsRatio(-a) + Normal.TailMillsRatio(a + deviation);

    private static double Solved(ref BlackInversion<Scalar> inversion)
    {
        BlackInversion<Scalar>.Solve(new Span<BlackInversion<Scalar>>(ref inversion));
        return inversion.Deviation.Value;
    }

    [InlineArray(Rows)]
    private struct Batch<T>
        where T : struct, ILanes<T>
    {
        private BlackInversion<T> first;
    }

    private readonly ref struct DeviationKernel(
        ReadOnlySpan<double> k, ReadOnlySpan<double> prices, Span<double> deviations, int rows, int stride) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> k = k, prices = prices;
        private readonly Span<double> deviations = deviations;

        // Inlined into the driver's small loop, this would use up the JIT's budget and leave single operations as calls.
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            Batch<T> batch = default;
            Span<BlackInversion<T>> inversions = batch[..rows];
            for (int row = 0; row < inversions.Length; row++)
                inversions[row].SetPrice(T.Load(k, index + row * stride), T.Load(prices, index + row * stride));
            BlackInversion<T>.Solve(inversions);
            for (int row = 0; row < inversions.Length; row++)
                inversions[row].Deviation.Store(deviations, index + row * stride);
        }
    }
}
