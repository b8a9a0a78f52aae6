using StreamPricer.Math.Pricing;
using StreamPricer.Math.Smiles;

namespace StreamPricer.Math.Surfaces;

/// <summary>
/// A mixture of the slices' distributions, for where linear variance would leave a free butterfly: a mixture never does.
/// Between two slices it mixes their prices. Beyond the last it multiplies the underlying by an independent log-normal
/// factor. Sums are taken in logs, as far-wing prices underflow.
/// </summary>
internal sealed class MixedSmile : ISectionSmile
{
    private const int FactorReach = 80;
    private const double FactorStep = 0.1;

    private readonly TimeBlend blend;

    /// <summary>Each part's forward is e^Shift, and the weights times those forwards sum to 1.</summary>
    private readonly (SmileTable Table, double LogWeight, double Shift)[] parts;

    public MixedSmile(TimeBlend blend)
    {
        this.blend = blend;
        if (blend.Later is not null)
        {
            parts = [.. blend.Parts.Select(part => (part.Slice.Table, double.Log(part.Share), 0.0))];
            return;
        }

        double deviation = double.Sqrt(blend.Added);
        double[] normals = [.. Enumerable.Range(-FactorReach, 2 * FactorReach + 1).Select(i => i * FactorStep)];
        double logMass = normals.Select(x => -x * x / 2).Aggregate(LogSum);
        double logMean = normals.Select(x => deviation * x - x * x / 2).Aggregate(LogSum) - logMass;
        parts = [.. normals.Select(x => (blend.Earlier!.Table, -x * x / 2 - logMass, deviation * x - logMean))];
    }

    public void Deviations(ReadOnlySpan<double> logMoneyness, Span<double> deviations)
    {
        for (int i = 0; i < logMoneyness.Length; i++)
        {
            double k = logMoneyness[i], logPrice = double.NegativeInfinity;
            foreach (var (table, logWeight, shift) in parts)
            {
                logPrice = LogSum(logPrice, logWeight + shift + LogPrice(table, k - shift));
                double intrinsic = k >= 0 ? double.Exp(shift) - double.Exp(k) : double.Exp(k) - double.Exp(shift);
                if (intrinsic > 0)
                    logPrice = LogSum(logPrice, logWeight + double.Log(intrinsic));
            }

            deviations[i] = UnitBlack.DeviationFromLogPrice(k, logPrice);
        }
    }

    public double DensityRatio(double logMoneyness, double deviation)
    {
        double ratio = 0, own = LogNormalDensity(logMoneyness, deviation);
        foreach (var (table, logWeight, shift) in parts)
        {
            var point = table.At(logMoneyness - shift);
            double part = LogNormalDensity(point.LogMoneyness, double.Exp(point.LogDeviation));
            ratio += point.DensityRatio * double.Exp(logWeight + part - own);
        }

        return ratio;
    }

    public double VarianceRate(double logMoneyness, double deviation)
    {
        // Beyond the last slice the local variance is the factor's own.
        if (blend.Later is null)
            return blend.Rate * DensityRatio(logMoneyness, deviation);

        double logPricePerVariance = LogNormalDensity(logMoneyness, deviation) + logMoneyness - double.Log(2);
        double from = LogPrice(blend.Earlier!.Table, logMoneyness), to = LogPrice(blend.Later.Table, logMoneyness);
        return blend.Rate * double.Exp(to - logPricePerVariance) * (1 - double.Exp(from - to));
    }

    public double Probability(double logMoneyness) =>
        parts.Sum(part => double.Exp(part.LogWeight) * LinearSmile.Probability(VariancePoint.Of(part.Table.At(logMoneyness - part.Shift))));

    private static double LogPrice(SmileTable table, double logMoneyness) =>
        UnitBlack.LogPrice(logMoneyness, double.Exp(table.At(logMoneyness).LogDeviation));

    /// <summary>The log of the density of log-moneyness at a flat vol.</summary>
    internal static double LogNormalDensity(double logMoneyness, double deviation)
    {
        double d2 = logMoneyness / deviation + deviation / 2;
        return -d2 * d2 / 2 - double.Log(deviation) - Normal.LogRootTwoPi;
    }

    private static double LogSum(double a, double b) =>
        double.IsNegativeInfinity(a) ? b : double.Max(a, b) + double.Log(1 + double.Exp(-double.Abs(a - b)));
}
