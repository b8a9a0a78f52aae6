using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Pricing;

/// <summary>
/// The standard normal distribution, to full relative precision in its tails. All of it rests on one rational
/// approximation, of the mean excess R(x) = E[X − x | X > x], whose Mills ratio is M(x) = N(−x)/φ(x) = 1/(x + R(x)).
/// </summary>
internal static class Normal
{
    public const double InverseRootTwoPi = 0.3989422804014327;
    public const double LogRootTwoPi = 0.9189385332046728;

    /// <summary>The least argument at which the approximation holds.</summary>
    public const double Lowest = -0.5;

    // Past this the polynomials' products overflow, and M(x) is 1/x to rounding.
    private const double Highest = 1e10;

    // R in powers of x − Lowest, highest first, from tests/Oracles/fit_coefficients.py. All are positive, so nothing cancels.
    private static ReadOnlySpan<double> Numerator =>
    [
        5.2840451288867124e-08, 1.6725086680232495e-06, 2.706733057623977e-05, 0.00028959003516425264, 0.002252133538808851,
        0.013295242500546875, 0.060673238918160934, 0.21424967375170761, 0.5760547078281228, 1.1321494394414462,
        1.4842013435999197, 1.0091604338370335,
    ];

    private static ReadOnlySpan<double> Denominator =>
    [
        5.2840451288867124e-08, 1.646088442378815e-06, 2.633675714480651e-05, 0.0002794542276633092, 0.002162855068586088,
        0.012765761978751197, 0.05865772044038455, 0.2109866422602716, 0.5896969668556257, 1.2521907141201638,
        1.92824404309227, 1.95249111363246, 1.0,
    ];

    public static double Pdf(double x) => Pdf<Scalar>(x).Value;

    public static double Cdf(double x) => Cdf<Scalar>(x).Value;

    public static double MillsRatio(double x) => MillsRatio<Scalar>(x).Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Pdf<T>(T x)
        where T : struct, ILanes<T>
    {
        // The square's rounding error would cost x² ulps, so it is put back.
        T bounded = AtMost(T.Abs(x), 40);
        T square = bounded * bounded;
        T rounding = T.MultiplyAdd(bounded, bounded, -square);
        return T.Exp(-0.5 * square) * T.MultiplyAdd(rounding, -0.5 * InverseRootTwoPi, InverseRootTwoPi);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Cdf<T>(T x)
        where T : struct, ILanes<T>
    {
        T tail = Pdf(x) * TailMillsRatio(T.Abs(x));
        return T.Select(T.LessThan(0, x), 1 - tail, tail);
    }

    /// <summary>M(x) = N(−x)/φ(x), for any x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T MillsRatio<T>(T x)
        where T : struct, ILanes<T>
    {
        T ratio = TailMillsRatio(T.Abs(x));
        T negative = T.LessThan(x, 0);
        return T.Any(negative) ? T.Select(negative, 1 / Pdf(x) - ratio, ratio) : ratio;
    }

    /// <summary>M(x) for x ≥ <see cref="Lowest"/>, which needs no exponential.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T TailMillsRatio<T>(T x)
        where T : struct, ILanes<T>
    {
        T shifted = AtMost(x, Highest) - Lowest;
        T p = 0, q = Denominator[0];
        for (int i = 0; i < Numerator.Length; i++)
        {
            p = T.MultiplyAdd(p, shifted, Numerator[i]);
            q = T.MultiplyAdd(q, shifted, Denominator[i + 1]);
        }

        return q / T.MultiplyAdd(x, q, p);
    }

    /// <summary>
    /// (M(x) − M(x + width))/width for x ≥ <see cref="Lowest"/>, and −M′(x) = 1 − x M(x) at zero width.
    /// Horner's rule carries the divided differences, so the subtraction that ruins small deviations never happens.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T MillsDecline<T>(T x, T width)
        where T : struct, ILanes<T>
    {
        T near = AtMost(x, Highest), gap = AtMost(width, Highest);
        T left = near - Lowest, right = left + gap;
        T p = 0, q = Denominator[0], pSlope = 0, qSlope = 0;
        for (int i = 0; i < Numerator.Length; i++)
        {
            pSlope = T.MultiplyAdd(pSlope, right, p);
            qSlope = T.MultiplyAdd(qSlope, right, q);
            p = T.MultiplyAdd(p, left, Numerator[i]);
            q = T.MultiplyAdd(q, left, Denominator[i + 1]);
        }

        // M(a) − M(b) = (b − a)(1 + R[a, b]) M(a) M(b), over a common denominator.
        T pRight = T.MultiplyAdd(pSlope, gap, p), qRight = T.MultiplyAdd(qSlope, gap, q);
        T decline = T.MultiplyAdd(q, qRight + pSlope, -(p * qSlope))
            / (T.MultiplyAdd(near, q, p) * T.MultiplyAdd(near + gap, qRight, pRight));
        T remote = T.LessThan(Highest, x);
        return T.Any(remote) ? T.Select(remote, 1 / (x * (x + width)), decline) : decline;
    }

    // Unlike Min, this keeps a NaN on every machine.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T AtMost<T>(T value, double limit)
        where T : struct, ILanes<T> => T.Select(T.LessThan(limit, value), limit, value);
}
