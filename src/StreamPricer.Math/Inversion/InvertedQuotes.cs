using System.Runtime.CompilerServices;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Inversion;

/// <summary>The prices that an expiry's bands were made from.</summary>
internal sealed class InvertedQuotes
{
    private Entry[] entries = [];

    public void Reset(ReadOnlySpan<OptionQuote> quotes)
    {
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
