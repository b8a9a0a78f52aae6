using StreamPricer.Math.Differentiation;
using StreamPricer.Math.Numerics.Integration;

namespace StreamPricer.Math.Expansions.Proxy;

/// <summary>
/// The iterated time integrals of Bompis and Gobet (Definition 17, Theorem 20, Lemmas 26 and 27) for a vol l frozen at one point.
/// With v = l², p = l l' and q = l'² + l l'', and ω's arguments running from early to late:
/// </summary>
/// <param name="Variance">ω(v).</param>
/// <param name="C1">ω(v, p).</param>
/// <param name="C2">ω(v, q).</param>
/// <param name="C3">ω(v, v, q).</param>
/// <param name="C4">ω(v, p, p).</param>
/// <param name="C5">ω(q).</param>
/// <param name="C7">ω(p).</param>
internal readonly record struct OmegaIntegrals(double Variance, double C1, double C2, double C3, double C4, double C5, double C7)
{
    /// <summary>ω(p, p).</summary>
    public double C6 => C7 * C7 / 2;

    /// <summary>ω(p, v, p).</summary>
    public double C8 => C1 * C7 - 2 * C4;

    /// <summary>Those of the time-reversed vol, by (26): a product of ωs is the sum of ω over the shuffles of their arguments.</summary>
    public OmegaIntegrals Reversed => this with
    {
        C1 = Variance * C7 - C1,
        C2 = Variance * C5 - C2,
        C3 = Variance * (Variance * C5 / 2 - C2) + C3,
        C4 = Variance * C6 - C4 - C8,
    };

    /// <summary>v, p and q.</summary>
    public static (double V, double P, double Q) Integrands(Dual vol) =>
        (vol.Value * vol.Value, vol.Value * vol.First, vol.First * vol.First + vol.Value * vol.Second);

    /// <summary>The recursion for piecewise-constant parameters: the integrals after some more years at a constant vol.</summary>
    public OmegaIntegrals Then(double years, Dual vol)
    {
        var (v, p, q) = Integrands(vol);
        (v, p, q) = (v * years, p * years, q * years);
        return new(
            Variance + v,
            C1 + p * (Variance + v / 2),
            C2 + q * (Variance + v / 2),
            C3 + q * (Variance * (Variance + v) / 2 + v * v / 6),
            C4 + p * (C1 + p * (Variance / 2 + v / 6)),
            C5 + q,
            C7 + p);
    }

    /// <summary>The same step by quadrature.</summary>
    public OmegaIntegrals Then(double years, in NodeValues v, in NodeValues p, in NodeValues q)
    {
        var (variance, c1) = (Variance, C1);
        var runningVariance = Lobatto.Accumulate(v, years, ref variance);
        var runningC1 = Lobatto.Accumulate(p * runningVariance, years, ref c1);
        return new(
            variance,
            c1,
            C2 + years * Lobatto.Mean(q * runningVariance),
            C3 + years * Lobatto.Mean(q * runningVariance * runningVariance) / 2,
            C4 + years * Lobatto.Mean(p * runningC1),
            C5 + years * Lobatto.Mean(q),
            C7 + years * Lobatto.Mean(p));
    }
}
