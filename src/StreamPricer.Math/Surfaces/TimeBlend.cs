using StreamPricer.Math.Smiles;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Surfaces;

/// <summary>
/// Where an expiry lies among the slices on the variance clock. Its total variance is
/// (1 - Weight) × the earlier slice's + Weight × the later one's + Added. A listed expiry is its own later slice.
/// </summary>
/// <param name="Earlier">Null up to the first slice, where variance starts from nothing.</param>
/// <param name="Later">Null beyond the last slice.</param>
/// <param name="Weight">The later slice's share.</param>
/// <param name="Added">Beyond the last slice, what accrues at its at-the-money rate.</param>
/// <param name="Rate">The derivative of the weight, or beyond the last slice of the added variance, per year of the clock.</param>
internal sealed record TimeBlend(Slice? Earlier, Slice? Later, double Weight, double Added, double Rate)
{
    /// <summary>The slices that count, with their shares.</summary>
    public (Slice Slice, double Share)[] Parts { get; } =
        Later is null ? [(Earlier!, 1)] : Earlier is null || Weight == 1 ? [(Later, Weight)] : [(Earlier, 1 - Weight), (Later, Weight)];

    public bool IsListed => Weight == 1;

    /// <summary>The blend of an expiry, whose first slice at or after it is <paramref name="next"/>.</summary>
    public static TimeBlend Of(Surface surface, DateTimeOffset expiry, int next) =>
        Into(surface, next, surface.Terms.Clock.Between(GapStart(surface, next), expiry));

    /// <summary>The blend so many years of the clock into the gap before a slice. That may be part of the way through an event.</summary>
    public static TimeBlend Into(Surface surface, int next, double elapsed)
    {
        VarianceClock clock = surface.Terms.Clock;
        var (earlier, later) = (next > 0 ? surface.Slices[next - 1] : null, next < surface.Slices.Count ? surface.Slices[next] : null);
        var start = GapStart(surface, next);
        if (later is null)
        {
            double perClockYear = earlier!.Table.At(0).Variance / clock.Between(surface.Time, start);
            return new(earlier, null, 0, perClockYear * elapsed, perClockYear);
        }

        double gap = clock.Between(start, later.Expiry);
        return new(earlier, later, elapsed / gap, 0, 1 / gap);
    }

    public static DateTimeOffset GapStart(Surface surface, int next) => next > 0 ? surface.Slices[next - 1].Expiry : surface.Time;

    /// <summary>The smile of this blend, which lies in the gap before slice <paramref name="next"/>.</summary>
    public ISectionSmile Smile(Surface surface, int next) =>
        IsListed || surface.IsLinearUpTo(next) ? new LinearSmile(this) : new MixedSmile(this);

    public VariancePoint At(double logMoneyness)
    {
        var first = VariancePoint.Of(Parts[0].Slice.Table.At(logMoneyness));
        return Parts is [_, var (slice, share)]
            ? first.Blend(Parts[0].Share, VariancePoint.Of(slice.Table.At(logMoneyness)), share)
            : first.Blend(Parts[0].Share, first, 0, Added);
    }

    /// <summary>The derivative of total variance in the expiry, per year of the clock, just before it.</summary>
    public double VarianceRate(double logMoneyness) =>
        Later is null ? Rate : Rate * (Later.Table.At(logMoneyness).Variance - (Earlier?.Table.At(logMoneyness).Variance ?? 0));

    /// <summary>The derivative of the log vol in the log forward, at a fixed strike and local vol.</summary>
    public double ForwardResponse(double logMoneyness)
    {
        double response = 0, variance = Added;
        foreach (var (slice, share) in Parts)
        {
            var table = slice.Table;
            double own = table.WeightsAt(logMoneyness, table.PositionOf(logMoneyness)).Apply(slice.Fitted.Smile.ForwardResponse);
            if (Parts.Length == 1 && Added == 0)
                return own;
            double part = share * table.At(logMoneyness).Variance;
            (response, variance) = (response + part * own, variance + part);
        }

        return response / variance;
    }
}
