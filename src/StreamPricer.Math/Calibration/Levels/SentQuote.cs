using System.Runtime.CompilerServices;
using StreamPricer.Math.Chains;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>The last prices of an option that were believed, and the level at which they were sent. The default has none.</summary>
internal readonly record struct SentQuote(float Bid, float Ask, Level Level)
{
    /// <summary>A locked quote is taken to have this half spread, as a share of its price.</summary>
    private const double LeastHalf = 0.005;

    public bool IsBounded => Ask > 0 && Ask >= Bid;

    public double Mid => ((double)Bid + Ask) / 2;

    public double Half => HalfOf(Bid, Ask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SentQuote Of(in OptionQuote quote, in Level level) => new((float)quote.Bid, (float)quote.Ask, level);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double HalfOf(double bid, double ask) => ask > bid ? (ask - bid) / 2 : LeastHalf * ask;
}

/// <summary>A quote that has not been taken for its option's <see cref="SentQuote"/> yet.</summary>
internal struct FreshQuote
{
    public long Ticks;

    /// <summary>Its expiry's place, and its own among that expiry's quotes.</summary>
    public int Expiry, Place;

    /// <summary>The <see cref="SpotWatch.Moved"/> of its time, or NaN until that is known.</summary>
    public double SpotMoved;

    public Level Level;

    /// <summary>Whether it may still turn out to be the start of a move.</summary>
    public bool IsPending;

    /// <summary>Whether it leapt alone, so that its predecessor stands in for it.</summary>
    public bool IsHeld;
}
