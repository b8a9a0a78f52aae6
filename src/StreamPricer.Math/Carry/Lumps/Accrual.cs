using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry.Lumps;

/// <summary>What accrues between one expiry and the one before it: variance, or the yield that the spot gives up.</summary>
/// <param name="End">The years to the expiry.</param>
/// <param name="Span">The gap's length, on the clock by which the background accrues.</param>
/// <param name="Total">All that has accrued up to the expiry, as its quotes have it.</param>
/// <param name="Error">One standard deviation of that.</param>
/// <param name="Noise">How unevenly the background accrues here, at a roughness of 1.</param>
/// <param name="LeastLump">A smaller lump is not worth telling from the background.</param>
internal readonly record struct Gap(double End, double Span, double Total, double Error, Unevenness Noise, double LeastLump);

/// <summary>Three ways for a background to be uneven, each a standard deviation.</summary>
/// <param name="Drift">Of the lasting change in its rate since the gap before.</param>
/// <param name="Passing">Of what accrues in this gap alone.</param>
/// <param name="Blip">Of this expiry's total alone.</param>
internal readonly record struct Unevenness(double Drift, double Passing, double Blip);

/// <summary>A quantity that builds up along the expiries: a smooth background, and now and then a lump.</summary>
/// <param name="Gaps">In order; the first starts now.</param>
/// <param name="RateError">How far the background's rate may lie from zero.</param>
/// <param name="Habit">How its lumps recur.</param>
internal sealed record Accrual(Gap[] Gaps, double RateError, Habit Habit)
{
    /// <summary>
    /// One standard deviation of the total now, which should be zero. If it is not known, no lone lump is seen in the first gap.
    /// </summary>
    public double StartError { get; init; }

    /// <summary>The years to the lumps whose dates are given, rising. Their sizes are still sought.</summary>
    public double[] Given { get; init; } = [];

    /// <summary>A lump that has been dated within its gap by other means. A schedule that has one in that gap must agree.</summary>
    public Lump? Dated { get; init; }

    /// <summary>No other lump lies within so many years.</summary>
    public double ClosedUntil { get; init; }

    public double Start(int gap) => gap == 0 ? 0 : Gaps[gap - 1].End;

    /// <summary>The gap that holds a time, or the number of gaps.</summary>
    public int GapOf(double years)
    {
        int gap = 0;
        while (gap < Gaps.Length && Gaps[gap].End < years)
            gap++;
        return gap;
    }

    /// <summary>The covariance of what the background adds in each gap, with a variance of each expiry's own on top.</summary>
    public SymmetricMatrix Covariance(double roughness, Func<int, double> ownVariance)
    {
        var covariance = new SymmetricMatrix(Gaps.Length);
        double rate = RateError * RateError, before = 0, scale = roughness * roughness;
        for (int i = 0; i < Gaps.Length; i++)
        {
            var (drift, passing, blip) = Gaps[i].Noise;
            rate += scale * drift * drift;
            for (int j = i; j < Gaps.Length; j++)
                covariance[i, j] = covariance[j, i] = rate * Gaps[i].Span * Gaps[j].Span;

            double own = scale * blip * blip + ownVariance(i);
            covariance[i, i] += scale * passing * passing + own + before;
            if (i > 0)
                covariance[i, i - 1] = covariance[i - 1, i] -= before;
            before = own;
        }

        return covariance;
    }
}

/// <summary>How lumps of one kind recur.</summary>
/// <param name="Periods">The usual years between them, each with minus the logarithm of its odds.</param>
/// <param name="DateError">How far one strays from its schedule, in years.</param>
/// <param name="SizeError">How far its size strays from the others', as a share.</param>
/// <param name="UsualRoughness">That of the background in an ordinary real market. A rougher one is less likely.</param>
internal sealed record Habit((double Years, double Cost)[] Periods, double DateError, double SizeError, double UsualRoughness);
