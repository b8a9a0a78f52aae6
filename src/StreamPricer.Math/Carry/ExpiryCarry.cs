using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry;

/// <summary>The last result of each of <see cref="CarryStep"/>'s stages for one expiry. Only that step writes here.</summary>
internal sealed class ExpiryCarry(ExpiryQuotes source)
{
    public ExpiryQuotes Source { get; } = source;

    public ParityPairs Pairs { get; } = new();

    /// <summary>How the quotes stood when the pairs were read.</summary>
    public (long Version, double Travel, double? Spot) ReadAt { get; set; } = (-1, double.NaN, null);

    /// <summary>The years to the next dividend or event, as of the premiums that stand.</summary>
    public double Wait { get; set; }

    /// <summary>Whether the quotes or the carry have changed in this fit.</summary>
    public bool IsDirty { get; set; }

    /// <summary>Whether the dividends or events ahead have, so that no early-exercise premium stands.</summary>
    public bool HasNewTerms { get; set; }

    public ExpiryMarket Market { get; set; }

    public AmericanTrial? American { get; set; }

    public RateReading OwnRate { get; set; }

    /// <summary>Null until one has been set. It follows the rate only when that has drifted by enough to matter.</summary>
    public double? LogDiscount { get; set; }

    public double Discount { get; set; } = 1;

    public ForwardReading OwnForward { get; set; }

    public ForwardEstimate Forward { get; set; }

    /// <summary>See <see cref="BorrowCurve.Forgone"/>.</summary>
    public Belief Forgone { get; set; }

    public QuotedCarry Result { get; set; }

    /// <summary>Has the next fit read the quotes, and start from the searched carry.</summary>
    public void Restart() => (ReadAt, American, LogDiscount, OwnRate) = ((-1, double.NaN, null), null, null, default);
}
