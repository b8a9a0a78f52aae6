using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Pricing;

/// <summary><see cref="Black.Greeks"/> for the calls and puts of one expiry, in vector lanes.</summary>
internal static class BlackChain
{
    /// <summary>Takes each ln(strike / forward) and its positive vol × √years. They must be few enough for the stack.</summary>
    public static void Greeks(
        double forward, double years, double discount, ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations, Span<OptionGreeks> calls,
        Span<OptionGreeks> puts)
    {
        int count = ks.Length;
        Span<double> rows = stackalloc double[4 * count];
        Lanes.Run(new Kernel(ks, deviations, rows), count);

        double rate = -double.Log(discount) / years, rootYears = double.Sqrt(years), cash = discount * forward;
        for (int i = 0; i < count; i++)
        {
            double call = cash * rows[i], put = cash * rows[count + i], density = discount * rows[2 * count + i];
            double deviation = deviations[i], tail = discount * rows[3 * count + i];
            var (callDelta, putDelta) = ks[i] > 0.5 * deviation * deviation ? (tail, tail - discount) : (discount - tail, -tail);
            double gamma = density / (forward * deviation), vega = density * forward * rootYears;
            double decay = density * forward * deviation / (2 * years);
            calls[i] = new(call, callDelta, gamma, vega, rate * call - decay);
            puts[i] = new(put, putDelta, gamma, vega, rate * put - decay);
        }
    }

    /// <summary>Fills four rows: the undiscounted call and put on a forward of 1, φ(d1) and N(−|d1|).</summary>
    private readonly ref struct Kernel(ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations, Span<double> rows) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> ks = ks, deviations = deviations;
        private readonly Span<double> rows = rows;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T k = T.Load(ks, index), deviation = T.Load(deviations, index), d1 = 0.5 * deviation - k / deviation;
            T timeValue = UnitBlack.Price(k, deviation), gain = 1 - T.Exp(k), density = Normal.Pdf(d1);
            (timeValue + T.Max(gain, 0)).Store(rows, index);
            (timeValue + T.Max(-gain, 0)).Store(rows, ks.Length + index);
            density.Store(rows, 2 * ks.Length + index);
            (density * Normal.TailMillsRatio(T.Abs(d1))).Store(rows, 3 * ks.Length + index);
        }
    }
}
