using StreamPricer.Math.Carry;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Inversion;
using StreamPricer.Math.Terms;

namespace StreamPricer.Math.Calibration;

/// <summary>The first half of a fit: from a chain's quotes to its terms, then each expiry's carry, then its vol bands.</summary>
internal sealed class QuoteInverter(string underlying, CalibrationSettings settings)
{
    private readonly CarryStep carry = new(settings);
    private readonly BandStep bands = new();

    /// <summary>Those of the last update.</summary>
    public MarketTerms Terms { get; } = MarketTerms.Of(underlying, settings);

    /// <summary>One result for each unexpired expiry, in order. The list and its items are reused by the next call.</summary>
    public IReadOnlyList<ExpiryVols> Update(OptionChain chain, DateTimeOffset now) => bands.Invert(chain, now, carry.Fit(chain, now, Terms));
}
