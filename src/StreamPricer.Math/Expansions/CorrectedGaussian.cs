using System.Numerics.Tensors;
using StreamPricer.Math.Models;
using StreamPricer.Math.Numerics.Integration;

namespace StreamPricer.Math.Expansions;

/// <summary>
/// The law of the forward at expiry that an expansion around today's forward implies: a Gaussian proxy, and a differential
/// operator in the proxy's starting point. The variable is ln(F_T/F) for a log-normal proxy, and F_T - F for a normal one.
/// </summary>
/// <param name="forward">Today's forward.</param>
/// <param name="variance">The proxy's total variance.</param>
/// <param name="isLogNormal">Which variable is Gaussian.</param>
/// <param name="weights">Element i multiplies the i-th derivative; element 0 is 1.</param>
internal sealed class CorrectedGaussian(double forward, double variance, bool isLogNormal, double[] weights)
{
    // The Gaussian weight is below 1e-42 beyond this many deviations, which outweighs the polynomials that multiply it.
    private const int Reach = 14;

    private double Mean => isLogNormal ? -variance / 2 : 0;

    /// <summary>The density of the forward at expiry.</summary>
    public double Density(double level) => isLogNormal ? VariableDensity(Variable(level)) / level : VariableDensity(Variable(level));

    /// <summary>The payoff's undiscounted value: Theorem 1 of Gobet and Suleiman, with the Greeks moved onto the density.</summary>
    public double Expectation(EuropeanPayoff payoff)
    {
        ArgumentNullException.ThrowIfNull(payoff);
        double deviation = double.Sqrt(variance);

        // A payoff like the spot's square moves the integrand's peak up by twice the variance.
        int above = Reach + (isLogNormal ? (int)double.Ceiling(2 * deviation) : 0);
        double low = Mean - Reach * deviation, high = Mean + above * deviation;
        double[] knots =
        [
            .. Enumerable.Range(-Reach, Reach + above + 1).Select(step => Mean + step * deviation)
                .Concat(payoff.Kinks.Select(Variable).Where(kink => kink > low && kink < high)).Distinct().Order(),
        ];
        var integrand = new WeightedPayoff(this, payoff);
        double typical = knots.Max(at => double.Abs(integrand.At(at)));
        Panels.Walk(ref integrand, knots, negligible: 1e-3 * typical);
        return integrand.Total;
    }

    private double Variable(double level) => isLogNormal ? double.Log(level / forward) : level - forward;

    private double Level(double variable) => isLogNormal ? forward * double.Exp(variable) : forward + variable;

    private double VariableDensity(double variable)
    {
        Span<double> derivatives = stackalloc double[weights.Length];
        double offset = Mean - variable;
        Gaussian.Derivatives(Gaussian.Density(offset, variance), offset, variance, derivatives);
        return TensorPrimitives.Dot(weights, derivatives);
    }

    private struct WeightedPayoff(CorrectedGaussian law, EuropeanPayoff payoff) : IPanelIntegrand
    {
        public double Total { get; private set; }

        public readonly int Count => 1;

        public readonly int GroupSize => 1;

        public readonly double At(double variable) => payoff.At(law.Level(variable)) * law.VariableDensity(variable);

        public readonly void Sample(double at, Span<double> values) => values[0] = At(at);

        public void Advance(double width, ReadOnlySpan<NodeValues> values) => Total += width * Lobatto.Mean(values[0]);
    }
}
