using StreamPricer.Math.Calibration;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry;

/// <summary>Gives each expiry its zero rate: the configured curve's, or else the expiries' own rates, smoothed.</summary>
internal sealed class RateCurve(IReadOnlyList<RatePoint> configured)
{
    /// <summary>No implied rate goes beyond this, either way.</summary>
    public const double MaxRate = 1;

    /// <summary>How far a rate is expected to lie from zero before any quote is seen.</summary>
    public const double PriorError = 0.15;

    /// <summary>The curve is a random walk in √years, with this variance for each unit.</summary>
    public const double Roughness = 0.008 * 0.008;

    /// <summary>How far one expiry's rate may lie off the curve, as it does over a year's end.</summary>
    private const double OwnVariance = 0.0005 * 0.0005;

    /// <summary>So many agreeing pairs are believed against the other expiries, to within <see cref="Leash"/> errors.</summary>
    private const int Quorum = 8;
    private const double Leash = 3;

    /// <summary>Fewer pairs may agree on a wrong slope, so their rate says less of their neighbours'.</summary>
    private const double ThinVariance = 0.01 * 0.01;

    private const int Passes = 3;

    private RandomWalk.Node[] nodes = [];
    private double[] rates = [];

    public bool IsConfigured => configured.Count > 0;

    /// <summary>The configured zero rate: forward rates are flat between points, and zero rates beyond the ends.</summary>
    public double At(double years)
    {
        if (years <= configured[0].Years)
            return configured[0].Rate;
        for (int i = 1; i < configured.Count; i++)
        {
            var (before, after) = (configured[i - 1], configured[i]);
            if (years <= after.Years)
            {
                double share = (years - before.Years) / (after.Years - before.Years);
                return double.Lerp(before.Rate * before.Years, after.Rate * after.Years, share) / years;
            }
        }

        return configured[^1].Rate;
    }

    /// <returns>The rate of each expiry, valid until the next call.</returns>
    public ReadOnlySpan<double> Smooth(ReadOnlySpan<ExpiryCarry> expiries)
    {
        var smooth = Buffers.Take(ref rates, expiries.Length);
        var walk = Buffers.Take(ref nodes, expiries.Length + 1);
        walk[0] = new RandomWalk.Node { Reading = Belief.Of(0, PriorError) };
        double before = 0;
        for (int i = 0; i < expiries.Length; i++)
        {
            double root = double.Sqrt(expiries[i].Market.Years);
            walk[i + 1].StepVariance = Roughness * (root - before);
            before = root;
        }

        for (int pass = 0; pass < Passes; pass++)
        {
            for (int i = 0; i < expiries.Length; i++)
            {
                var reading = expiries[i].OwnRate.Rate.Blurred(expiries[i].OwnRate.Agreeing < Quorum ? ThinVariance : OwnVariance);
                walk[i + 1].Reading = pass == 0 ? reading : Discounted(reading, walk[i + 1].Others);
            }

            RandomWalk.Smooth(walk);
        }

        for (int i = 0; i < expiries.Length; i++)
        {
            var own = expiries[i].OwnRate.Rate;
            var others = walk[i + 1].Others.Blurred(OwnVariance);
            double rate = (others + Discounted(own, others)).Mean;
            if (own.IsKnown && expiries[i].OwnRate.Agreeing >= Quorum)
                rate = own.Mean + double.Clamp(rate - own.Mean, -Leash * double.Sqrt(own.Variance), Leash * double.Sqrt(own.Variance));
            smooth[i] = double.Clamp(rate, -MaxRate, MaxRate);
        }

        return smooth;
    }

    /// <summary>A reading far from what the others say counts for less, as under a law with heavy tails.</summary>
    private static Belief Discounted(Belief reading, Belief others)
    {
        if (!reading.IsKnown)
            return reading;
        double gap = reading.Mean - others.Mean;
        return reading.Blurred(double.Max(gap * gap - Leash * Leash * (reading.Variance + others.Variance), 0));
    }
}
