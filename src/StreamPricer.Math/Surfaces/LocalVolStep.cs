using System.Numerics.Tensors;
using MathNet.Numerics.Integration;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Surfaces;

/// <summary>
/// Dupire's variance v = (∂w/∂τ) / g over a step of time, at a fixed forward moneyness, with w the total variance, g the density ratio and
/// τ the clock. It jumps at each slice, and between two it is smooth in τ, also through an event. There its mean is weighted by the
/// density p: a price grows by ∫ v p dτ, so a plain mean misprices a step in which the smile changes much, as it does at earnings.
/// </summary>
internal sealed class LocalVolStep
{
    /// <summary>Three points serve a day. Five also serve a step that holds an event, or a whole gap between slices.</summary>
    private static readonly GaussLegendreRule Rule = new(0, 1, 5);

    /// <summary>The step's part of each gap between slices: its length, and the smile at each of the rule's points in it.</summary>
    private readonly List<(double Length, Func<double, Sample>[] Points)> pieces = [];
    private readonly double years;

    /// <param name="surface">The surface.</param>
    /// <param name="from">The step's start.</param>
    /// <param name="to">Its end.</param>
    /// <param name="end">The blend at its end.</param>
    public LocalVolStep(Surface surface, DateTimeOffset from, DateTimeOffset to, TimeBlend end)
    {
        (From, years) = (from, DayCount.Years(from, to));
        if (surface.Terms.SeparateFutures)
        {
            AddOwnFuture(end, surface.Terms.Clock.Between(surface.Time, from) / surface.Terms.Clock.Between(surface.Time, to));
            return;
        }

        for (int next = surface.Slices.Count(slice => slice.Expiry <= from); from < to; next++)
        {
            var until = next < surface.Slices.Count && surface.Slices[next].Expiry < to ? surface.Slices[next].Expiry : to;
            AddWithinGap(surface, next, from, until);
            from = until;
        }
    }

    public DateTimeOffset From { get; }

    /// <summary>The local variance; NaN where the surface has arbitrage.</summary>
    public static double Dupire(double varianceRate, double densityRatio) =>
        varianceRate > 0 && densityRatio > 0 ? varianceRate / densityRatio : double.NaN;

    /// <summary>The constant vol per calendar year that accrues as much.</summary>
    public double Vol(double logMoneyness) =>
        double.Sqrt(pieces.Sum(piece => piece.Length * Mean(piece.Points, logMoneyness)) / years);

    private static double Mean(Func<double, Sample>[] points, double logMoneyness)
    {
        Span<double> variances = stackalloc double[points.Length], logWeights = stackalloc double[points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            var (rate, ratio, deviation) = points[i](logMoneyness);
            variances[i] = Dupire(rate, ratio);
            logWeights[i] = double.Log(Rule.GetWeight(i) * ratio) + MixedSmile.LogNormalDensity(logMoneyness, deviation);
        }

        // Relative to the largest, as far-wing densities underflow.
        TensorPrimitives.Subtract(logWeights, TensorPrimitives.Max<double>(logWeights), logWeights);
        TensorPrimitives.Exp(logWeights, logWeights);
        return TensorPrimitives.Dot<double>(variances, logWeights) / TensorPrimitives.Sum<double>(logWeights);
    }

    private void Add(double start, double length, Func<double, Func<double, Sample>> smileAt) =>
        pieces.Add((length, [.. Rule.Abscissas.Select(share => smileAt(start + share * length))]));

    private void AddWithinGap(Surface surface, int next, DateTimeOffset from, DateTimeOffset to)
    {
        var clock = surface.Terms.Clock;
        Add(clock.Between(TimeBlend.GapStart(surface, next), from), clock.Between(from, to), elapsed =>
        {
            var smile = TimeBlend.Into(surface, next, elapsed).Smile(surface, next);
            return k =>
            {
                double deviation = smile.Deviation(k);
                return new(smile.VarianceRate(k, deviation), smile.DensityRatio(k, deviation), deviation);
            };
        });
    }

    /// <summary>An expiry with its own future shares no path with the others: its smile grows from nothing, in proportion.</summary>
    private void AddOwnFuture(TimeBlend end, double shareBefore) => Add(shareBefore, 1 - shareBefore, share => k =>
    {
        var whole = end.At(k);
        return new(whole.Variance, whole.Blend(share, whole, 0).DensityRatio, double.Sqrt(share * whole.Variance));
    });

    private readonly record struct Sample(double VarianceRate, double DensityRatio, double Deviation);
}
