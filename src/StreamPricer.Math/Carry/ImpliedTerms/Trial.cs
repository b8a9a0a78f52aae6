using StreamPricer.Math.Carry.Lumps;
using StreamPricer.Math.Terms;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>A carry and its events, as far as a <see cref="DividendSearch"/> has taken them.</summary>
internal sealed record Trial(CarryModel Model, MarketTerms Terms)
{
    /// <summary>What a pair loses when it is missed by its half width.</summary>
    private const double FarLoss = 1.3;

    /// <summary>Once a market pays one dividend, each further one is little surprise.</summary>
    private const double FurtherCost = 2;

    public double Loss { get; init; } = double.PositiveInfinity;

    /// <summary>That of the step that led here.</summary>
    public double Gain { get; init; }

    public PairMisses[]? Misses { get; init; }

    public bool IsPoor => Misses is null || Array.Exists(Misses, each => each.IsPoor);

    /// <summary>Whether the pairs are typically missed by more than their half widths.</summary>
    public bool IsFarOff => Misses is not null && Misses.Sum(each => each.Loss - FarLoss * each.Pairs.Length) > 0;

    /// <summary>Whether the first dividend is taken to lie before the first expiry, which no two forwards can show.</summary>
    public bool PaysSoon { get; init; }

    /// <summary>The other, if it fits the pairs so much better as to pay for its dividends.</summary>
    public Trial UnlessBeatenBy(Trial other) =>
        other.Loss + Evidence.LumpCost + FurtherCost * int.Max(other.Model.Dividends.Length - Model.Dividends.Length - 1, 0) < Loss
            ? other
            : this;
}
