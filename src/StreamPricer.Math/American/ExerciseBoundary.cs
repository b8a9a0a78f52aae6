using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.American;

/// <summary>
/// The spot B(τ) below which a put with strike 1 is exercised, by Andersen, Lake and Offengenden's collocation: the square of
/// the depth ln(B(0)/B(τ)) is a polynomial in √τ, and value matching, B = N/D, is iterated at its nodes, one in each lane.
/// <code>
/// N = e^(−rτ) Φ(d−(τ, B(τ))) + r ∫ e^(−rt) Φ(d−(t, B(τ)/B(τ − t))) dt,   and D the same with q and d+
/// </code>
/// </summary>
internal sealed class ExerciseBoundary(Resolution resolution)
{
    /// <summary>Every second sweep oversteps by this factor, which speeds up the slow modes of long expiries.</summary>
    private const double Relaxation = 1.5;

    private readonly double[] depths = new double[resolution.Nodes];
    private readonly double[] squares = new double[resolution.Nodes];

    // [point, node]: each integral's weights, with the term outside the integral last.
    private readonly double[] interestWeights = new double[(resolution.BoundaryRule.Length + 1) * resolution.Nodes];
    private readonly double[] yieldWeights = new double[(resolution.BoundaryRule.Length + 1) * resolution.Nodes];
    private readonly LaneWidth width = (LaneWidth)int.Min((int)Lanes.Widest, resolution.Nodes);
    private double interest, yield, deviation;

    /// <summary>ln(B(0)/B(1)): the depth now.</summary>
    public double Depth => depths[^1];

    private Resolution Resolution => resolution;

    /// <summary>ln B(0): just before expiry, exercise pays where the interest on the strike beats the yield on the spot.</summary>
    public static double LogStart(double interest, double yield) => yield > interest ? double.Log(interest / yield) : 0;

    public void SetCarry(double interest, double yield)
    {
        (this.interest, this.yield) = (interest, yield);
        Lanes.Run(new WeightKernel(this), depths.Length, width);
    }

    public void Solve(double deviation)
    {
        this.deviation = deviation;
        Lanes.Run(new GuessKernel(this), depths.Length, width);
        for (int sweep = 0; sweep <= resolution.Sweeps; sweep++)
        {
            for (int i = 0; i < depths.Length; i++)
                squares[i] = depths[i] * depths[i];
            if (sweep < resolution.Sweeps)
                Lanes.Run(new SweepKernel(this, LogStart(interest, yield), sweep % 2 == 1 ? Relaxation : 1), depths.Length, width);
        }
    }

    /// <summary>The depth at a point of the price's integral.</summary>
    public double DepthAt(int point)
    {
        var basis = resolution.PriceBasis.AsSpan(point * squares.Length, squares.Length);
        double square = 0;
        for (int i = 0; i < basis.Length; i++)
            square += basis[i] * squares[i];
        return double.Sqrt(double.Max(square, 0));
    }

    private readonly struct WeightKernel(ExerciseBoundary owner) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T root = T.Load(owner.Resolution.NodeRoots, index), time = root * root;
            T interest = owner.interest * time, yield = owner.yield * time;
            foreach (var point in owner.Resolution.BoundaryRule)
            {
                double elapsed = point.RootElapsed * point.RootElapsed;
                (point.Weight * interest * T.Exp(-elapsed * interest)).Store(owner.interestWeights, index);
                (point.Weight * yield * T.Exp(-elapsed * yield)).Store(owner.yieldWeights, index);
                index += owner.depths.Length;
            }

            T.Exp(-interest).Store(owner.interestWeights, index);
            T.Exp(-yield).Store(owner.yieldWeights, index);
        }
    }

    /// <summary>The boundary's form near expiry, eased into the perpetual put's.</summary>
    private readonly struct GuessKernel(ExerciseBoundary owner) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            double r = owner.interest, q = owner.yield, variance = owner.deviation * owner.deviation, start = LogStart(r, q);
            T root = T.Load(owner.Resolution.NodeRoots, index), spread = owner.deviation * root;
            T gain = (double.Max(r - q, 0) / (1 + spread) + 1.5 * double.Max(q, 0) * spread / (1 + spread)) * root * root;
            T depth = T.Max(spread * T.Sqrt(T.Log(2 + spread * spread / (8 * double.Pi * gain * gain))) + start, 0.64 * spread);

            double drift = r - q - variance / 2, power = (drift + double.Sqrt(drift * drift + 2 * double.Max(r, 0) * variance)) / variance;
            double perpetual = power > 0 ? double.Max(double.Log(1 + 1 / power) + start, 1e-12) : 1e12;
            T share = depth / perpetual;
            (depth / T.Sqrt(1 + share * share)).Store(owner.depths, index);
        }
    }

    private readonly struct SweepKernel(ExerciseBoundary owner, double start, double relaxation) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            ReadOnlySpan<double> squares = owner.squares, basis = owner.Resolution.BoundaryBasis;
            T root = T.Load(owner.Resolution.NodeRoots, index), depth = T.Load(owner.depths, index);
            T spread = owner.deviation * root, drift = (owner.interest - owner.yield) * root * root - 0.5 * spread * spread;
            T numerator = 0, denominator = 0;
            int row = index, cell = index;
            foreach (var point in owner.Resolution.BoundaryRule)
            {
                T square = 0;
                foreach (double source in squares)
                {
                    square = T.MultiplyAdd(T.Load(basis, cell), source, square);
                    cell += squares.Length;
                }

                T rise = T.Sqrt(T.Max(square, 0)) - depth + point.RootElapsed * point.RootElapsed * drift;
                T width = point.RootElapsed * spread, d = rise / width;
                numerator = T.MultiplyAdd(T.Load(owner.interestWeights, row), QuickNormal.Cdf(d), numerator);
                denominator = T.MultiplyAdd(T.Load(owner.yieldWeights, row), QuickNormal.Cdf(d + width), denominator);
                row += squares.Length;
            }

            // The terms outside the integrals lie far in the tail, and nearly cancel, so they need every digit.
            T last = (start - depth + drift) / spread, lastAbove = T.Load(owner.yieldWeights, row) * Cdf(last + spread);
            numerator += T.Load(owner.interestWeights, row) * Cdf(last);
            denominator += lastAbove;

            // With a negative yield D can pass through zero away from the solution, so the step's divisor is kept positive.
            T ratio = 1 + (numerator * T.Exp(depth - start) - denominator) / (T.Max(denominator, 0.25 * lastAbove) + 1e-300);
            T step = T.Min(T.Max(relaxation * T.Log(T.Max(ratio, 0.01)), -spread), spread);
            T.Max(depth - step, 0.25 * depth).Store(owner.depths, index);
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static T Cdf<T>(T x)
            where T : struct, ILanes<T> => Normal.Cdf(x);
    }
}
