using System.Runtime.CompilerServices;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Inversion;

/// <summary>The prices that an expiry's bands were made from.</summary>
internal sealed class InvertedQuotes
{
    /// <summary>American bands are redone when this share of the time to the next dividend has passed.</summary>
    private const double HeldShareOfWait = 0.01;

    private Entry[] entries = [];
    private double wait;

    /// <summary>Whether the next dividend is about as far off as it was.</summary>
    public bool Suit(double dividendWait) => double.Abs(dividendWait - wait) <= HeldShareOfWait * wait;

    public void Reset(ReadOnlySpan<OptionQuote> quotes, double dividendWait)
    {
        wait = dividendWait;
        var kept = Buffers.Take(ref entries, quotes.Length);
        for (int i = 0; i < kept.Length; i++)
            kept[i] = new Entry(quotes[i]);
    }

    /// <summary>Takes as many quotes as before, lists the places of those that differ, and says how many do.</summary>
    public int Changes(ReadOnlySpan<OptionQuote> quotes, Span<int> places)
    {
        int count = 0;
        var kept = entries.AsSpan(0, quotes.Length);
        for (int i = 0; i < kept.Length; i++)
        {
            if (!kept[i].Matches(quotes[i]))
                (kept[i], places[count++]) = (new Entry(quotes[i]), i);
        }

        return count;
    }

    private readonly struct Entry(in OptionQuote quote)
    {
        private readonly double strike = quote.Contract.Strike, bid = quote.Bid, ask = quote.Ask;
        private readonly int kind = KindOf(quote);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Matches(in OptionQuote quote) =>
            bid == quote.Bid && ask == quote.Ask && strike == quote.Contract.Strike && kind == KindOf(quote);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static int KindOf(in OptionQuote quote) =>
            (int)quote.Contract.Type + 2 * (int)quote.Contract.Exercise + 4 * (int)quote.Contract.Premium;
    }
}
