namespace StreamPricer.Host.Simulation;

/// <summary>The size and temper of a <see cref="SimulatedMarket"/>.</summary>
internal sealed record MarketOptions
{
    public int Seed { get; init; } = 1;

    /// <summary>How many: INDEX, STOCK and CRYPTO, then INDEX2, STOCK2, CRYPTO2 and so on.</summary>
    public int Underlyings { get; init; } = 3;

    /// <summary>At most this many expiries for an underlying, spread over the listed ones.</summary>
    public int? Expiries { get; init; }

    /// <summary>At most this many strikes for an expiry, spread over the listed ones.</summary>
    public int? Strikes { get; init; }

    /// <summary>The share of quotes that are well-formed but far from the truth, until they are next requoted.</summary>
    public double Mistakes { get; init; }
}
