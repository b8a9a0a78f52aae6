using MathNet.Numerics.Integration;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Surfaces;

/// <summary>
/// Dupire's variance summed over a step of time, at a fixed forward moneyness: ∫ (∂w/∂τ) / g dτ, with w the total variance, g the density
/// ratio and τ the clock. The integrand jumps at each slice and is smooth in τ between them, also through an event.
/// </summary>
internal sealed class LocalVolStep
{
    /// <summary>Three points serve a day. Five also serve a step that holds an event, or a whole gap between slices.</summary>
    private static readonly GaussLegendreRule Rule = new(0, 1, 5);

    /// <summary>Each point's share of the sum, by log-moneyness.</summary>
    private readonly List<Func<double, double>> terms = [];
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
    public double Vol(double logMoneyness) => double.Sqrt(terms.Sum(term => term(logMoneyness)) / years);

    private static IEnumerable<(double At, double Weight)> Points(double start, double length) =>
        Rule.Abscissas.Zip(Rule.Weights, (at, weight) => (start + at * length, weight * length));

    private void AddWithinGap(Surface surface, int next, DateTimeOffset from, DateTimeOffset to)
    {
        var clock = surface.Terms.Clock;
        foreach (var (elapsed, weight) in Points(clock.Between(TimeBlend.GapStart(surface, next), from), clock.Between(from, to)))
        {
            var smile = TimeBlend.Into(surface, next, elapsed).Smile(surface, next);
            terms.Add(k =>
            {
                double deviation = smile.Deviation(k);
                return weight * Dupire(smile.VarianceRate(k, deviation), smile.DensityRatio(k, deviation));
            });
        }
    }

    /// <summary>An expiry with its own future shares no path with the others: its smile grows from nothing, in proportion.</summary>
    private void AddOwnFuture(TimeBlend end, double shareBefore)
    {
        foreach (var (share, weight) in Points(shareBefore, 1 - shareBefore))
        {
            terms.Add(k =>
            {
                var whole = end.At(k);
                return weight * Dupire(whole.Variance, whole.Blend(share, whole, 0).DensityRatio);
            });
        }
    }
}
