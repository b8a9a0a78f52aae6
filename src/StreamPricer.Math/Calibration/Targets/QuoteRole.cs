using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Calibration.Targets;

/// <summary>How a quote stands to the other one at its strike.</summary>
[Flags]
internal enum QuoteRole : byte
{
    None = 0,

    /// <summary>It has a bid and an ask that do not cross.</summary>
    TwoSided = 1,

    /// <summary>It has a mid, and no out-of-the-money twin at all.</summary>
    Leads = 2,

    /// <summary>It has a mid, and no out-of-the-money twin has one.</summary>
    Pins = 4,

    /// <summary>No vol satisfies both it and the mid-bearing twin that leads it.</summary>
    BreaksParity = 8,

    /// <summary>It says something of the smile that its twin does not, so it is fitted.</summary>
    Target = 16,

    /// <summary>It has a mid, and its bid is its ask.</summary>
    Locked = 32,

    /// <summary>It has a mid, and a spread.</summary>
    Open = 64,
}

/// <summary>
/// Of a call and a put at one strike the out-of-the-money one leads. The other is dropped if it says nothing more, or disagrees.
/// </summary>
internal static class QuoteRoles
{
    /// <param name="index">The quote's place.</param>
    /// <param name="quotes">Whole strikes, calls first.</param>
    /// <param name="bands">Parallel to them.</param>
    /// <param name="leader">The place of the twin that leads it and has a mid, or -1.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuoteRole Of(int index, ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands, out int leader)
    {
        var band = bands[index];
        var role = quotes[index].IsTwoSided ? QuoteRole.TwoSided : QuoteRole.None;
        bool hasMid = band.HasMid, isNeeded = band.IsBounded;
        if (hasMid)
            role |= band.Low == band.High ? QuoteRole.Locked : QuoteRole.Open;

        leader = OutOfTheMoneyTwin(index, quotes, bands);
        if (leader < 0)
        {
            role |= hasMid ? QuoteRole.Pins | QuoteRole.Leads : QuoteRole.None;
        }
        else if (bands[leader] is { HasMid: true } lead)
        {
            bool disagrees = band.Excludes(lead), isMuchWider = !(band.High - band.Low <= 2 * (lead.High - lead.Low));
            role |= disagrees && band.Low < band.High ? QuoteRole.BreaksParity : QuoteRole.None;
            isNeeded &= !disagrees && !(isMuchWider && band.Low <= lead.Low && band.High >= lead.High);
        }
        else
        {
            role |= hasMid ? QuoteRole.Pins : QuoteRole.None;
            (isNeeded, leader) = (isNeeded && (hasMid || !band.Excludes(bands[leader])), -1);
        }

        return isNeeded ? role | QuoteRole.Target : role;
    }

    /// <summary>Unlike <see cref="Enum.HasFlag"/>, this allocates nothing even before it is optimised.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Has(this QuoteRole role, QuoteRole wanted) => (role & wanted) != 0;

    public static int Count(ReadOnlySpan<QuoteRole> roles, QuoteRole flag)
    {
        // Eight at a time: one flag is one bit of each byte.
        int count = 0;
        foreach (ulong eight in MemoryMarshal.Cast<QuoteRole, ulong>(roles))
            count += BitOperations.PopCount(eight & ((ulong)flag * 0x0101_0101_0101_0101));
        foreach (var role in roles[(roles.Length & ~7)..])
            count += role.Has(flag) ? 1 : 0;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int OutOfTheMoneyTwin(int index, ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands)
    {
        bool isCall = quotes[index].Contract.Type == OptionType.Call;
        int twin = isCall ? index + 1 : index - 1;
        return isCall == bands[index].LogMoneyness < 0 && (uint)twin < (uint)quotes.Length
            && quotes[twin].Contract.Strike == quotes[index].Contract.Strike && bands[twin].Fault == BandFault.None
            ? twin
            : -1;
    }
}
