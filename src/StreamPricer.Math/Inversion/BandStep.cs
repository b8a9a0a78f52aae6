using StreamPricer.Math.American;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Inversion;

/// <summary>From quotes and their carry to vol bands. While an expiry's carry stands, only the quotes that changed are inverted again.</summary>
internal sealed class BandStep
{
    private readonly ExpiryTable<ExpiryVols> table = new(source => new ExpiryVols(source), vols => vols.Source);
    private readonly EuropeanBands european = new();
    private AmericanBatch? batch;
    private OptionQuote[] changed = [];
    private int[] places = [];

    /// <summary>One result for each carry. The list and its items are reused by the next call.</summary>
    public IReadOnlyList<ExpiryVols> Invert(OptionChain chain, DateTimeOffset now, ReadOnlySpan<QuotedCarry> carries)
    {
        table.Follow(chain, now);
        var all = table.All;
        for (int i = 0; i < all.Length; i++)
        {
            ref readonly var carry = ref carries[i];
            (all[i].ForwardError, all[i].Doubt, all[i].Borrow) = (carry.ForwardError, carry.Doubt, carry.Borrow);
            if (carry.Failure is { } failure)
                all[i].Fail(failure);
            else if (carry.Change != CarryChange.None)
                Publish(all[i], carry);
        }

        return table.Items;
    }

    private static bool PublishedCarryStands(ExpiryVols vols, in QuotedCarry carry, double? spot) =>
        carry.Change != CarryChange.Terms
        && carry.Path.Discount == vols.Discount
        && double.Abs(carry.Path.Forward - vols.Forward) <= carry.Tolerance
        && (spot == vols.ImpliedSpot || (spot - vols.ImpliedSpot is { } moved && double.Abs(moved) <= carry.Tolerance));

    private void Publish(ExpiryVols vols, in QuotedCarry carry)
    {
        var quotes = vols.Source.Quotes;
        var path = carry.Path;
        double? spot = carry.IsAmerican ? path.Spot : null;
        if (quotes.Length != vols.Bands.Length || !PublishedCarryStands(vols, carry, spot))
        {
            vols.Inverted.Reset(quotes);
            vols.Publish(path.Forward, path.Discount, spot, Invert(quotes, path, carry.IsAmerican));
            return;
        }

        var indices = Buffers.Take(ref places, quotes.Length);
        indices = indices[..vols.Inverted.Changes(quotes, indices)];
        var fresh = Buffers.Take(ref changed, quotes.Length)[..indices.Length];
        for (int i = 0; i < indices.Length; i++)
            fresh[i] = quotes[indices[i]];
        vols.Amend(indices, Invert(fresh, path with { Forward = vols.Forward, Spot = vols.ImpliedSpot ?? path.Spot }, carry.IsAmerican));
    }

    private Span<VolBand> Invert(ReadOnlySpan<OptionQuote> quotes, in CarryPath path, bool american)
    {
        var bands = european.Of(quotes, path.Forward, path.Discount);
        if (american)
            AmericanBands.Correct(quotes, path, bands, batch ??= new AmericanBatch());
        return bands;
    }
}
