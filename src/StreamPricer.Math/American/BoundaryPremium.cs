using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.American;

/// <summary>
/// The early-exercise premium of puts with strike 1, as Kim's integral over the exercise boundary:
/// ∫ r e^(−rt) Φ(−d−(t, S/B(1 − t))) − q S e^(−qt) Φ(−d+(t, S/B(1 − t))) dt.
/// The boundary depends on the option only through its deviation, so it is solved at a few and interpolated between them.
/// </summary>
internal sealed class BoundaryPremium(Resolution resolution)
{
    public const int MaxDeviations = 12;

    private readonly ExerciseBoundary boundary = new(resolution);

    // [point, degree]: Chebyshev series, in the log deviation, of depth / deviation. The last row is the boundary now.
    private readonly double[] series = new double[(resolution.PriceRule.Length + 1) * MaxDeviations];
    private readonly (double Interest, double Yield)[] weights = new (double, double)[resolution.PriceRule.Length];
    private double growth, start, middle, halfRange;
    private int terms;

    private Resolution.Point[] Rule => resolution.PriceRule;

    /// <summary>Solves the boundary at <paramref name="count"/> deviations that span a range.</summary>
    public void Prepare(double interest, double yield, double lowest, double highest, int count)
    {
        (growth, start, terms) = (interest - yield, ExerciseBoundary.LogStart(interest, yield), count);
        (middle, halfRange) = (double.Log(lowest * highest) / 2, double.Max(double.Log(highest / lowest) / 2, 1e-12));
        for (int point = 0; point < weights.Length; point++)
        {
            double time = Rule[point].RootElapsed * Rule[point].RootElapsed, weight = Rule[point].Weight;
            weights[point] = (weight * interest * double.Exp(-interest * time), weight * yield * double.Exp(-yield * time));
        }

        Array.Clear(series);
        boundary.SetCarry(interest, yield);
        Span<double> shares = stackalloc double[count];
        for (int node = 0; node < count; node++)
        {
            double place = double.CosPi((node + 0.5) / count), deviation = double.Exp(middle + halfRange * place);
            boundary.Solve(deviation);
            for (int degree = 0; degree < count; degree++)
                shares[degree] = degree == 0 ? 1 : degree == 1 ? place : 2 * place * shares[degree - 1] - shares[degree - 2];
            shares[0] = 0.5;
            for (int point = 0; point <= weights.Length; point++)
            {
                double value = 2 * (point < weights.Length ? boundary.DepthAt(point) : boundary.Depth) / (count * deviation);
                for (int degree = 0; degree < count; degree++)
                    series[point * MaxDeviations + degree] += value * shares[degree];
            }
        }
    }

    /// <summary>Replaces each log spot by its premium, or by 0 where the put is exercised at once.</summary>
    public void Evaluate(Span<double> logSpots, ReadOnlySpan<double> deviations) =>
        Lanes.Run(new Kernel(this, logSpots, deviations), logSpots.Length);

    private readonly ref struct Kernel(BoundaryPremium owner, Span<double> logSpots, ReadOnlySpan<double> deviations) : ILaneKernel
    {
        private readonly Span<double> logSpots = logSpots;
        private readonly ReadOnlySpan<double> deviations = deviations;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T logSpot = T.Load(logSpots, index), deviation = T.Load(deviations, index);
            T place = T.Min(T.Max((T.Log(deviation) - owner.middle) / owner.halfRange, -1), 1);
            T height = (logSpot - owner.start) / deviation, drift = owner.growth / deviation - 0.5 * deviation;
            var rule = owner.Rule;
            T held = T.LessThan(0, height + Depth(rule.Length, place)), interest = 0, yield = 0;
            for (int point = T.Any(held) ? 0 : rule.Length; point < rule.Length; point++)
            {
                double root = rule[point].RootElapsed;
                T d = (height + Depth(point, place)) * (1 / root) + drift * root;
                interest = T.MultiplyAdd(QuickNormal.Cdf(-d), owner.weights[point].Interest, interest);
                yield = T.MultiplyAdd(QuickNormal.Cdf(-d - deviation * root), owner.weights[point].Yield, yield);
            }

            T.Select(held, interest - T.Exp(logSpot) * yield, 0).Store(logSpots, index);
        }

        // Clenshaw's recurrence.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private T Depth<T>(int point, T place)
            where T : struct, ILanes<T>
        {
            var row = owner.series.AsSpan(point * MaxDeviations, owner.terms);
            T last = 0, before = 0, twice = place + place;
            for (int degree = row.Length - 1; degree > 0; degree--)
                (last, before) = (T.MultiplyAdd(twice, last, row[degree] - before), last);
            return T.MultiplyAdd(place, last, row[0] - before);
        }
    }
}
