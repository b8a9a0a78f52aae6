// The released namespace, which programs name. The file is here because a book's constructor takes it.
namespace StreamPricer.Actors.Pricing;

/// <summary>The bounds past which quotes are rejected.</summary>
public sealed record PricerLimits
{
    /// <summary>The most underlyings held at once.</summary>
    public int Underlyings { get; init; } = 20_000;

    /// <summary>The most contracts in one book.</summary>
    public int ContractsPerUnderlying { get; init; } = 500_000;

    /// <summary>The most expiries in one book.</summary>
    public int ExpiriesPerUnderlying { get; init; } = 1_000;

    /// <summary>Live, how far ahead of the clock a quote may be stamped. Half the underlying's quote age applies if that is less.</summary>
    public TimeSpan ClockSkew { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>Live, how long an underlying without quotes is held. It is held at least until its quotes are stale and too old.</summary>
    public TimeSpan ReleaseAfter { get; init; } = TimeSpan.FromHours(1);
}
