using StreamPricer.Math.American;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Calibration.Inversion;

/// <summary>
/// From quotes and their carry to vol bands. While an expiry's carry stands, only the quotes that changed are inverted again.
/// </summary>
internal static class BandStep
{
    // Working space, which thousands of underlyings need not each hold.
    [ThreadStatic]
    private static OptionQuote[]? changed;

    [ThreadStatic]
    private static int[]? places;

    /// <param name="all">The expiries, whose bands are brought up to date.</param>
    /// <param name="carries">One for each.</param>
    /// <param name="isExact">Whether every American price is to be solved, and none estimated from an earlier one.</param>
    public static void Invert(ReadOnlySpan<ExpiryVols> all, ReadOnlySpan<QuotedCarry> carries, bool isExact)
    {
        for (int i = 0; i < all.Length; i++)
        {
            ref readonly var carry = ref carries[i];
            (all[i].ForwardError, all[i].Doubt, all[i].Borrow) = (carry.ForwardError, carry.Doubt, carry.Borrow);
            if (isExact)
                all[i].Anchors.Clear();
            if (carry.Failure is { } failure)
                all[i].Fail(failure);
            else if (carry.Change != CarryChange.None || all[i].Inverted != all[i].Source.Version)
                Publish(all[i], carry);
        }
    }

    private static bool PublishedCarryStands(ExpiryVols vols, in QuotedCarry carry, double? spot) =>
        carry.Change != CarryChange.Terms
        && carry.Path.Discount == vols.Discount
        && double.Abs(carry.Path.Forward - vols.Forward) <= carry.Tolerance
        && (spot == vols.ImpliedSpot || (spot - vols.ImpliedSpot is { } moved && double.Abs(moved) <= carry.Tolerance));

    private static void Publish(ExpiryVols vols, in QuotedCarry carry)
    {
        var quotes = vols.Source.Quotes;
        var path = carry.Path;
        double? spot = carry.IsAmerican ? path.Spot : null;
        var indices = Buffers.Take(ref places, quotes.Length);
        int? count = quotes.Length == vols.Bands.Length && PublishedCarryStands(vols, carry, spot)
            ? vols.Source.ChangedSince(vols.Inverted, indices)
            : null;
        vols.Inverted = vols.Source.Version;
        if (count is null)
        {
            vols.Gearing = path.Gearing();
            vols.Publish(path.Forward, path.Discount, spot, Invert(vols, quotes, [], path, carry));
            return;
        }

        indices = indices[..count.Value];
        var fresh = Buffers.Take(ref changed, quotes.Length)[..indices.Length];
        for (int i = 0; i < indices.Length; i++)
            fresh[i] = quotes[indices[i]];
        if (!indices.IsEmpty)
            vols.Amend(
                indices, Invert(vols, fresh, indices, path with { Forward = vols.Forward, Spot = vols.ImpliedSpot ?? path.Spot }, carry));
    }

    private static Span<VolBand> Invert(
        ExpiryVols vols, ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<int> at, in CarryPath path, in QuotedCarry carry)
    {
        if (!carry.IsAmerican)
            return EuropeanBands.Shared.Of(quotes, path.Forward, path.Discount);
        if (carry.Change == CarryChange.Terms)
            vols.Anchors.Clear();
        return AmericanBands.Of(quotes, at, path, vols.Anchors, vols.Source.Quotes.Length);
    }
}
