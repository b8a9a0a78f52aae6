using System.Buffers;
using StreamPricer.Actors.Quotes;

namespace StreamPricer.Actors.Streams;

/// <summary>Consecutive quotes of one underlying. They lie in a borrowed array, since a new one would mean cold memory for each.</summary>
internal sealed class QuoteRun(string underlying, int capacity)
{
    private SourcedQuote[] quotes = ArrayPool<SourcedQuote>.Shared.Rent(capacity);

    public string Underlying { get; } = underlying;

    public int Count { get; private set; }

    /// <summary>Valid until <see cref="Release"/>.</summary>
    public ReadOnlySpan<SourcedQuote> Quotes => quotes.AsSpan(0, Count);

    public void Add(in Quote quote, QuoteMessage? message)
    {
        if (Count == quotes.Length)
        {
            var larger = ArrayPool<SourcedQuote>.Shared.Rent(4 * Count);
            Quotes.CopyTo(larger);
            Release();
            quotes = larger;
        }

        quotes[Count++] = new SourcedQuote(quote, message);
    }

    /// <summary>Gives the array back, once the quotes are in their book. The count stays.</summary>
    public void Release()
    {
        quotes.AsSpan(0, Count).Clear();
        ArrayPool<SourcedQuote>.Shared.Return(quotes);
        quotes = [];
    }
}
