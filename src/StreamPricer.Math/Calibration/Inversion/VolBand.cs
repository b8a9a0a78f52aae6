using System.Runtime.CompilerServices;

namespace StreamPricer.Math.Calibration.Inversion;

/// <summary>
/// What a quote says of the smile: the European total deviations, vol × √years, at which the option's
/// own price lies within its bid and ask. Unlike vols, these do not change as time passes.
/// </summary>
/// <param name="LogMoneyness">ln(strike / forward).</param>
/// <param name="Low">The bid's deviation, or 0 if the bid bounds nothing.</param>
/// <param name="High">The ask's deviation, or infinity if the ask bounds nothing.</param>
/// <param name="Fault">Why no deviation satisfies the quote, if none does.</param>
internal readonly record struct VolBand(double LogMoneyness, double Low, double High, BandFault Fault = BandFault.None)
{
    /// <summary>Whether it pins the vol from both sides.</summary>
    public bool HasMid
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Fault == BandFault.None && Low > 0 && High < double.PositiveInfinity;
    }

    /// <summary>Whether some vols satisfy it, and not all.</summary>
    public bool IsBounded
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Fault == BandFault.None && High > 0 && (Low > 0 || High < double.PositiveInfinity);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(double deviation) => Fault == BandFault.None && deviation >= Low && deviation <= High;

    /// <summary>Of bands by rising strike, the place of the first that is not below the forward.</summary>
    public static int FirstAboveTheMoney(ReadOnlySpan<VolBand> bands)
    {
        int above = 0;
        for (int end = bands.Length; above < end;)
        {
            int middle = (above + end) / 2;
            (above, end) = bands[middle].LogMoneyness < 0 ? (middle + 1, end) : (above, middle);
        }

        return above;
    }

    /// <summary>Whether no vol satisfies both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Excludes(in VolBand other) => Low > other.High || other.Low > High;
}

/// <summary>Why a quote cannot be fitted.</summary>
internal enum BandFault
{
    None,
    Withdrawn,
    Crossed,
    AskBelowIntrinsic,
    BidAboveMaximum,
}
