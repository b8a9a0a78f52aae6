using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Calibration.Inversion;

/// <summary>One expiry's forward and discount, and what each of its quotes then says of the smile.</summary>
internal sealed class ExpiryVols(ExpiryQuotes source)
{
    /// <summary>Past this many, amending costs about as much as starting afresh.</summary>
    private const int MostAmended = 16;

    /// <summary>A logarithm's last digit depends on whether it was taken in a vector.</summary>
    private const double LogRounding = 1e-14;

    private readonly int[] amended = new int[MostAmended];
    private VolBand[] bands = [];
    private int count, amendedCount;

    public ExpiryQuotes Source { get; } = source;

    /// <summary>The version of the quotes that the bands were made from.</summary>
    public long Inverted { get; set; } = -1;

    /// <summary>Those of its American quotes' sides.</summary>
    public PremiumAnchors Anchors => field ??= new();

    /// <summary>Rises exactly when the forward, the discount, the implied spot or a band changes.</summary>
    public long Version { get; private set; }

    /// <summary>As of the source's reference spot. 0 with a <see cref="Failure"/>.</summary>
    public double Forward { get; private set; }

    /// <summary>1 for premiums in coins.</summary>
    public double Discount { get; private set; } = 1;

    /// <summary>See <see cref="American.CarryPath.Gearing"/>.</summary>
    public double Gearing { get; set; } = 1;

    /// <summary>One standard deviation of the forward, relative to it.</summary>
    public double ForwardError { get; set; }

    /// <summary>The spot with which the premiums of American quotes were taken out; null if there are none.</summary>
    public double? ImpliedSpot { get; private set; }

    /// <summary>The yield that is left after the cash dividends, if the quotes tell.</summary>
    public double? Borrow { get; set; }

    /// <summary>Why the forward, though usable, is not to be trusted.</summary>
    public string? Doubt { get; set; }

    /// <summary>Why no forward can be had. There are then no bands.</summary>
    public string? Failure { get; private set; }

    /// <summary>Parallel to the source's quotes.</summary>
    public ReadOnlySpan<VolBand> Bands => bands.AsSpan(0, count);

    /// <summary>The places of the few prices that are all that has changed since a version. Empty if more has.</summary>
    public ReadOnlySpan<int> AmendedSince(long version) => amended.AsSpan(0, version == Version - 1 ? amendedCount : 0);

    public void Publish(double forward, double discount, double? spot, ReadOnlySpan<VolBand> fresh)
    {
        Failure = null;
        if (forward == Forward && discount == Discount && spot == ImpliedSpot && fresh.SequenceEqual(Bands))
            return;

        fresh.CopyTo(Buffers.Take(ref bands, count = fresh.Length));
        (Forward, Discount, ImpliedSpot, amendedCount) = (forward, discount, spot, 0);
        Version++;
    }

    /// <summary>Replaces some of the bands.</summary>
    public void Amend(ReadOnlySpan<int> places, ReadOnlySpan<VolBand> fresh)
    {
        bool changed = false, keepsStrikes = true;
        for (int i = 0; i < places.Length; i++)
        {
            ref var band = ref bands[places[i]];
            bool isSameStrike = double.Abs(band.LogMoneyness - fresh[i].LogMoneyness) < LogRounding;
            var next = isSameStrike ? fresh[i] with { LogMoneyness = band.LogMoneyness } : fresh[i];
            (changed, keepsStrikes, band) = (changed || band != next, keepsStrikes && isSameStrike, next);
        }

        if (!changed)
            return;
        amendedCount = keepsStrikes && places.TryCopyTo(amended) ? places.Length : 0;
        Version++;
    }

    public void Fail(string reason)
    {
        Publish(0, 1, null, []);
        (Failure, Doubt, ForwardError) = (reason, null, 0);
    }
}
