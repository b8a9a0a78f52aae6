using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Smiles;

/// <summary>A smile at one log-moneyness k, as y = ln(vol × √years) and its derivatives in k.</summary>
internal readonly record struct SmilePoint(double LogMoneyness, double LogDeviation, double Slope, double Curvature)
{
    /// <summary>The total variance w = vol² × years.</summary>
    public double Variance => double.Exp(2 * LogDeviation);

    /// <inheritdoc cref="DensityRatioOf"/>
    public double DensityRatio => DensityRatioOf<Scalar>(LogMoneyness, Variance, Slope, Curvature).Value;

    /// <summary>
    /// Durrleman's g: the smile's density over the log-normal density at the same vol. A butterfly costs less than
    /// nothing where it is negative, and it is the denominator of Dupire's local variance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T DensityRatioOf<T>(T logMoneyness, T variance, T slope, T curvature)
        where T : struct, ILanes<T>
    {
        T lean = 1 - logMoneyness * slope;
        return lean * lean + variance * (curvature + slope * slope * (1 - variance * 0.25));
    }
}

/// <summary>A smile at one log-moneyness, as the total variance and its derivatives: the form that interpolates linearly.</summary>
internal readonly record struct VariancePoint(double LogMoneyness, double Variance, double Slope, double Curvature)
{
    /// <inheritdoc cref="SmilePoint.DensityRatioOf"/>
    public double DensityRatio
    {
        get
        {
            double slope = Slope / (2 * Variance);
            return SmilePoint.DensityRatioOf<Scalar>(LogMoneyness, Variance, slope, Curvature / (2 * Variance) - 2 * slope * slope).Value;
        }
    }

    public static VariancePoint Of(in SmilePoint point)
    {
        double variance = point.Variance;
        return new(
            point.LogMoneyness, variance, 2 * variance * point.Slope, 2 * variance * (point.Curvature + 2 * point.Slope * point.Slope));
    }

    /// <summary>This point times a weight, plus another at the same log-moneyness times its own, plus a constant variance.</summary>
    public VariancePoint Blend(double weight, in VariancePoint other, double otherWeight, double added = 0) => new(
        LogMoneyness,
        weight * Variance + otherWeight * other.Variance + added,
        weight * Slope + otherWeight * other.Slope,
        weight * Curvature + otherWeight * other.Curvature);
}
