using StreamPricer.Math.Differentiation;
using StreamPricer.Math.Models;
using StreamPricer.Math.Numerics.Integration;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Expansions.HeatKernel;

/// <summary>
/// The integrals (3.3)-(3.6) of Gatheral et al. along the path from the strike to the forward, at time 0.
/// In x = ln S and with w = 1/σ, and each inner integral starting at the strike too, they reduce to
/// <code>
/// d     = ∫ w
/// ln u0 = ln(a(s)/a(K))/2 - ∫ w ∫ w_t
/// u1/u0 = (∫ Q w - ∫ w_t - ∫ w ∫ w ∫ w_tt)/d - a_t(K)/(2a(K)),     Q = σσ_xx/4 - σ_x²/8 - σ²/8
/// </code>
/// The paper's H is misprinted; these use H = a_s/(2a) - d_t/a, which follows from (3.3).
/// </summary>
internal struct Geodesic(LocalVolModel model, ForwardFrame frame, int order) : IPanelIntegrand
{
    private readonly bool dependsOnTime = order > 0 && !frame.IsPiecewiseConstant;
    private double distance, distanceRate, distanceAcceleration, drag, dragAcceleration, potential, nested;

    public readonly int Count => 4;

    public readonly int GroupSize => 4;

    /// <summary>σ0, σ1 and σ2 for a log-moneyness k = -ξ that is not zero. Terms above the order are meaningless.</summary>
    public HeatKernelTerms<Scalar> Terms(double k)
    {
        Panels.Walk(ref this, [k, 0]);
        if (order == 0)
            return new(-k / distance, 0, 0);
        Dual atStrike = VolInTime(k);
        double logAmplitude = double.Log(double.Sqrt(atStrike.Value * Vol(0))) - drag;
        double transport = atStrike.First / (2 * atStrike.Value) + (potential - distanceRate - nested) / distance;
        return HeatKernelTerms<Scalar>.From(-k, distance, logAmplitude, transport);
    }

    /// <summary>σ at a log-moneyness.</summary>
    public readonly double Vol(double k) => Positive(Vol<Real>(0, frame.Forward * double.Exp(k)), k).Value;

    /// <summary>Q and a_t/a at a log-moneyness.</summary>
    public readonly (double Potential, double Growth) LocalTerms(double k)
    {
        Dual inTime = VolInTime(k);
        return (Potential(VolInSpace(k)), inTime.First / inTime.Value);
    }

    public readonly void Sample(double at, Span<double> values)
    {
        Dual inSpace = order == 2 ? VolInSpace(at) : default;
        Dual w = dependsOnTime ? 1 / VolInTime(at) : 1 / (order == 2 ? inSpace.Value : Vol(at));

        // Scaled by the expiry, all four have the size of w and can share its tolerance.
        values[0] = w.Value;
        values[1] = w.First * frame.Years;
        values[2] = order == 2 ? w.Second * frame.Years * frame.Years : 0;
        values[3] = Potential(inSpace) * w.Value * frame.Years;
    }

    public void Advance(double width, ReadOnlySpan<NodeValues> values)
    {
        distance += width * Lobatto.Mean(values[0]);
        potential += width * Lobatto.Mean(values[3]) / frame.Years;
        if (!dependsOnTime)
            return;
        drag += width * Lobatto.Mean(values[0] * Lobatto.Accumulate(values[1], width / frame.Years, ref distanceRate));
        var acceleration = Lobatto.Accumulate(values[2], width / (frame.Years * frame.Years), ref distanceAcceleration);
        nested += width * Lobatto.Mean(values[0] * Lobatto.Accumulate(values[0] * acceleration, width, ref dragAcceleration));
    }

    private static double Potential(Dual vol) => vol.Value * vol.Second / 4 - (vol.First * vol.First + vol.Value * vol.Value) / 8;

    private readonly Dual VolInSpace(double k) => Positive(Vol<Dual>(0, Dual.LogVariable(frame.Forward * double.Exp(k))), k);

    private readonly Dual VolInTime(double k) => Positive(Vol<Dual>(Dual.Variable(0), frame.Forward * double.Exp(k)), k);

    private readonly T Vol<T>(T time, T forward)
        where T : struct, IReal<T> => model.Vol(time, frame.Spot(time, forward));

    private readonly T Positive<T>(T vol, double k)
        where T : struct, IReal<T> => vol.Value > 0
        ? vol
        : throw new ArithmeticException(FormattableString.Invariant(
            $"The local vol must be positive from forward to strike, but is {vol.Value:G6} at {frame.Forward * double.Exp(k):G6}."));
}
