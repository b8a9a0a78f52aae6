using StreamPricer.Math.American;
using StreamPricer.Math.Carry;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Inversion;

/// <summary>Publishes an expiry's bands. While its carry stands, only the quotes that changed are inverted again.</summary>
internal sealed class BandMaker(Lazy<NetPremiums> premiums)
{
    /// <summary>A published forward stands until it is off by this share of its error, or of the tightest spread.</summary>
    private const double HeldShareOfError = 0.25;
    private const double HeldShareOfTick = 0.4;

    private const string AllWithdrawn = "every quote is withdrawn";
    private const string NoForward = "no forward: it takes a call and a put, another expiry that has them, or a spot";

    private readonly EuropeanBands european = new();
    private OptionQuote[] changed = [];
    private int[] places = [];

    public void Publish(ExpiryCarry expiry)
    {
        var vols = expiry.Vols;
        var quotes = expiry.Source.Quotes;
        if (expiry.Forward == 0)
        {
            expiry.Inverted.Reset([], expiry.DividendWait);
            vols.Fail(expiry.Pairs.LiveQuotes == 0 ? AllWithdrawn : NoForward);
            return;
        }

        var path = expiry.PathTo(expiry.Forward, expiry.Discount);
        double? spot = expiry.Pairs.HasAmerican ? path.Spot : null;
        if (quotes.Length != vols.Bands.Length || !PublishedCarryStands(expiry, spot))
        {
            expiry.Inverted.Reset(quotes, expiry.DividendWait);
            vols.Publish(path.Forward, path.Discount, spot, Invert(quotes, path, spot is not null));
            return;
        }

        var indices = Buffers.Take(ref places, quotes.Length);
        indices = indices[..expiry.Inverted.Changes(quotes, indices)];
        var fresh = Buffers.Take(ref changed, quotes.Length)[..indices.Length];
        for (int i = 0; i < indices.Length; i++)
            fresh[i] = quotes[indices[i]];
        vols.Amend(indices, Invert(fresh, path with { Forward = vols.Forward, Spot = vols.ImpliedSpot ?? path.Spot }, spot is not null));
    }

    private static bool PublishedCarryStands(ExpiryCarry expiry, double? spot)
    {
        var vols = expiry.Vols;
        double tolerance = double.Min(HeldShareOfError * vols.ForwardError * expiry.Forward, HeldShareOfTick * expiry.Pairs.TightestSpread);
        return expiry.Discount == vols.Discount
            && expiry.Inverted.Suit(expiry.DividendWait)
            && double.Abs(expiry.Forward - vols.Forward) <= tolerance
            && (spot == vols.ImpliedSpot || (spot - vols.ImpliedSpot is { } moved && double.Abs(moved) <= tolerance));
    }

    private Span<VolBand> Invert(ReadOnlySpan<OptionQuote> quotes, in CarryPath path, bool american)
    {
        var bands = european.Of(quotes, path.Forward, path.Discount);
        if (american)
            AmericanBands.Correct(quotes, path, bands, premiums.Value.Batch);
        return bands;
    }
}
