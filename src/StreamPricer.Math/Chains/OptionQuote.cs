using System.Runtime.CompilerServices;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Chains;

/// <summary>The market in one option. A quote with no sides is a withdrawal.</summary>
/// <param name="Contract">The option.</param>
/// <param name="Bid">The bid in the contract's premium unit, or 0 for none.</param>
/// <param name="Ask">The ask in the contract's premium unit, or 0 for none.</param>
/// <param name="Time">When it was quoted.</param>
public readonly record struct OptionQuote(OptionContract Contract, double Bid, double Ask, DateTimeOffset Time)
{
    /// <summary>Whether it has neither a bid nor an ask.</summary>
    public bool IsWithdrawal
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Bid == 0 && Ask == 0;
    }

    /// <summary>Whether it has both sides, and they do not cross.</summary>
    public bool IsTwoSided
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Bid > 0 && Ask >= Bid;
    }

    /// <summary>Whether the price is bounded on both sides; a missing bid is a bid of zero.</summary>
    internal bool IsBounded
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Ask > 0 && Ask >= Bid;
    }

    internal double Mid => (Bid + Ask) / 2;
}
