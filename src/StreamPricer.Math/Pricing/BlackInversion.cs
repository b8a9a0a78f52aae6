using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Pricing;

/// <summary>
/// An inversion of <see cref="UnitBlack"/> in progress. Up to deviations of about 0.8 the guess is so close that one step ends it.
/// A lane stops when it has converged, so its result does not depend on its neighbours.
/// </summary>
internal struct BlackInversion<T>
    where T : struct, ILanes<T>
{
    private const int MostSteps = 40;

    // Above this the call's distance from 1 is the better-conditioned target.
    private const double HighCall = 0.35;

    // A put's bound e^k is known only to rounding.
    private const double HighestCall = 1 - 6e-16;

    private const double LeastLogCall = -680;
    private const double LeastScaledPrice = 1e-290;

    // The call at distance = |k| is worth call × exp(logFactor), and scaledPrice is call × exp(−distance/2).
    private T distance, call, logFactor, scaledPrice;
    private T depth, deviation, z, ratio, miss;

    /// <summary>The result, once <see cref="Solve"/> has run.</summary>
    public readonly T Deviation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => T.Select(T.LessThan(call, double.Epsilon), 0, T.Select(T.LessThan(HighestCall, call), double.PositiveInfinity, deviation));
    }

    private readonly T High
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => T.LessThan(HighCall, call);
    }

    private readonly T NudgedDistance => T.MultiplyAdd(scaledPrice, DeviationGuess.Nudge, distance);

    /// <summary>
    /// Takes several inversions through each stage together. One alone is a single chain of dependent operations, which
    /// leaves most of the processor idle.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Solve(Span<BlackInversion<T>> inversions)
    {
        foreach (ref var inversion in inversions)
            inversion.FindDepth();
        foreach (ref var inversion in inversions)
            inversion.Guess();
        foreach (ref var inversion in inversions)
            inversion.Price();
        foreach (ref var inversion in inversions)
            inversion.Compare();
        foreach (ref var inversion in inversions)
            inversion.Converge();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetPrice(T k, T price)
    {
        T growth = T.Exp(0.5 * T.Abs(k)), isPut = T.LessThan(k, 0) & T.LessThan(0, price);
        distance = T.Abs(k);
        call = T.Select(isPut, price * growth * growth, price);
        logFactor = 0;
        scaledPrice = call / growth;
    }

    public void SetLogPrice(T k, T logPrice)
    {
        T logCall = logPrice - T.Min(k, 0);
        T held = T.Select(T.LessThan(logCall, LeastLogCall), LeastLogCall, logCall);
        distance = T.Abs(k);
        call = T.Select(T.LessThan(logPrice, double.MinValue), 0, T.Exp(held));
        logFactor = logCall - held;
        scaledPrice = call * T.Exp(-0.5 * distance);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FindDepth()
    {
        T square = T.Log(1 + NudgedDistance / T.Max(scaledPrice, LeastScaledPrice));
        T tiny = T.LessThan(0, call) & T.LessThan(scaledPrice, LeastScaledPrice);
        depth = T.Sqrt(T.Any(tiny) ? T.Select(tiny, TinyDepthSquared(), square) : square);
    }

    private readonly T TinyDepthSquared()
    {
        T logRatio = T.Log(NudgedDistance) - T.Log(call) - logFactor + 0.5 * distance;
        return T.Max(logRatio, 0) + T.Log(1 + T.Exp(-T.Abs(logRatio)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Guess()
    {
        deviation = DeviationGuess.Lognormal(NudgedDistance, depth);
        if (T.Any(High))
            deviation = T.Select(High, DeviationGuess.NearUpperBound(distance, call), deviation);
        z = distance / deviation;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Price() => ratio = UnitBlack.CallOverVega(T.MultiplyAdd(deviation, -0.5, z), deviation, High);

    // ln(target/price). Taking the quotient first keeps the digits that two large logarithms would lose.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Compare()
    {
        T logQuotient = T.Log(T.Select(High, call - 1, call) / ratio);
        T a = T.MultiplyAdd(deviation, -0.5, z);
        miss = logQuotient + T.MultiplyAdd(0.5 * a, a, logFactor + Normal.LogRootTwoPi);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Converge()
    {
        T open = Step(T.LessThan(0, call) & T.LessThan(call, 1));
        if (T.Any(open))
            Iterate(open);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Iterate(T open)
    {
        for (int i = 1; i < MostSteps && T.Any(open); i++)
        {
            z = distance / deviation;
            Price();
            Compare();
            open = Step(open);
        }
    }

    // Moves the open lanes, and returns those that stay open.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Step(T open)
    {
        T step = DeviationStep.Relative(miss * (ratio / deviation), deviation / ratio, z * z, 0.25 * deviation * deviation, out T reach);
        deviation = T.Select(open, T.MultiplyAdd(deviation, step, deviation), deviation);
        return open & T.LessThan(DeviationStep.FinalReach, reach);
    }
}
