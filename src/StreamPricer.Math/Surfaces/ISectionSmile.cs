using System.Numerics.Tensors;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Smiles;

namespace StreamPricer.Math.Surfaces;

/// <summary>The smile at one expiry, in log-moneyness.</summary>
internal interface ISectionSmile
{
    /// <summary>vol × √years at each point.</summary>
    void Deviations(ReadOnlySpan<double> logMoneyness, Span<double> deviations);

    /// <summary>vol × √years at one point.</summary>
    double Deviation(double logMoneyness)
    {
        double deviation = 0;
        Deviations([logMoneyness], new Span<double>(ref deviation));
        return deviation;
    }

    /// <summary>The density over the log-normal density at the point's own deviation.</summary>
    double DensityRatio(double logMoneyness, double deviation);

    /// <summary>The derivative of total variance in the expiry, per year of the clock.</summary>
    double VarianceRate(double logMoneyness, double deviation);

    /// <summary>The probability of ending at or below the point.</summary>
    double Probability(double logMoneyness);
}

/// <summary>Total variance, linear on the clock at each log-moneyness. Accurate, and used wherever it is sound.</summary>
internal sealed class LinearSmile(TimeBlend blend) : ISectionSmile
{
    public void Deviations(ReadOnlySpan<double> logMoneyness, Span<double> deviations)
    {
        if (blend.IsListed)
        {
            blend.Later!.Table.LogDeviations(logMoneyness, deviations);
            TensorPrimitives.Exp(deviations, deviations);
            return;
        }

        Span<double> part = stackalloc double[logMoneyness.Length];
        deviations.Fill(blend.Added);
        foreach (var (slice, share) in blend.Parts)
        {
            slice.Table.LogDeviations(logMoneyness, part);
            TensorPrimitives.Add(part, part, part);
            TensorPrimitives.Exp(part, part);
            TensorPrimitives.MultiplyAdd(part, share, deviations, deviations);
        }

        TensorPrimitives.Sqrt(deviations, deviations);
    }

    public double DensityRatio(double logMoneyness, double deviation) => blend.At(logMoneyness).DensityRatio;

    public double VarianceRate(double logMoneyness, double deviation) => blend.VarianceRate(logMoneyness);

    public double Probability(double logMoneyness) => Probability(blend.At(logMoneyness));

    /// <summary>The put's slope in the strike: N(−d2) + φ(d2) ∂deviation/∂k.</summary>
    internal static double Probability(in VariancePoint point)
    {
        double deviation = double.Sqrt(point.Variance), minusD2 = point.LogMoneyness / deviation + deviation / 2;
        return Normal.Cdf(minusD2) + Normal.Pdf(minusD2) * point.Slope / (2 * deviation);
    }
}
