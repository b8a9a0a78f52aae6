using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>An expiry's total variance at the forward, read off the few bands nearest it, before any smile is fitted.</summary>
/// <param name="Variance">vol² × years.</param>
/// <param name="Error">One standard deviation of that.</param>
internal readonly record struct MoneyVariance(double Variance, double Error)
{
    private const int BandsPerSide = 4;

    /// <summary>No smile changes by this share of its level so near the money: such a quote is wrong.</summary>
    private const double WildShare = 0.4;

    /// <summary>The nearest quote must lie within so many deviations of the forward.</summary>
    private const double Reach = 1.5;

    // As shares of the vol, with the log-strike in deviations: the usual sizes of a smile's terms, and of what a parabola misses.
    private const double SkewError = 0.3;
    private const double CurvatureError = 0.1;
    private const double WingError = 0.005;

    /// <param name="bands">By rising strike.</param>
    public static MoneyVariance? Of(ReadOnlySpan<VolBand> bands)
    {
        int above = VolBand.FirstAboveTheMoney(bands);
        Span<VolBand> near = stackalloc VolBand[2 * BandsPerSide];
        int count = 0;
        for (int i = above - 1; i >= 0 && count < BandsPerSide; i--)
            count += (near[count] = bands[i]).HasMid ? 1 : 0;
        for (int i = above, most = count + BandsPerSide; i < bands.Length && count < most; i++)
            count += (near[count] = bands[i]).HasMid ? 1 : 0;
        return count == 0 ? null : Fit(near[..count]);
    }

    private static MoneyVariance? Fit(ReadOnlySpan<VolBand> bands)
    {
        Span<double> mids = stackalloc double[bands.Length];
        for (int i = 0; i < bands.Length; i++)
            mids[i] = (bands[i].Low + bands[i].High) / 2;
        double level = Robust.Median(mids), nearest = double.PositiveInfinity;

        var equations = new NormalEquations(stackalloc double[3 * 4], 3);
        equations.Add([1, 0, 0], 0, 1 / (CurvatureError * CurvatureError));
        equations.Add([0, 1, 0], 0, 1 / (SkewError * SkewError));
        foreach (var (k, low, high, _) in bands)
        {
            double x = k / level, share = (low + high) / (2 * level),
                error = (high - low) / (4 * level) + WingError * double.Abs(x * x * x);
            if (!(double.Abs(share - 1) < WildShare))
                continue;
            equations.Add([x * x, x, 1], share, 1 / (error * error + 1e-10));
            nearest = double.Min(nearest, double.Abs(x));
        }

        Span<double> smile = [0, 0, 0];
        double variance = equations.Solve(smile), deviation = level * smile[2];
        return nearest < Reach && double.Abs(smile[2] - 1) < WildShare && variance > 0 && deviation is > 1e-6 and < 10
            ? new MoneyVariance(deviation * deviation, 2 * deviation * level * double.Sqrt(variance))
            : null;
    }
}
