using System.Buffers;
using StreamPricer.Actors.Quotes;

namespace StreamPricer.Actors.Streams;

/// <summary>Consecutive quotes of one underlying.</summary>
/// <param name="underlying">Its name.</param>
/// <param name="isLong">Whether it is likely to fill. It then borrows its array, since a new one would mean cold memory.</param>
internal sealed class QuoteRun(string underlying, bool isLong)
{
    /// <summary>The array stays off the large object heap.</summary>
    private const int Capacity = 512;

    private SourcedQuote[] quotes = isLong ? ArrayPool<SourcedQuote>.Shared.Rent(Capacity) : new SourcedQuote[4];

    public string Underlying { get; } = underlying;

    public int Count { get; private set; }

    public bool IsFull => Count == Capacity;

    /// <summary>Valid until <see cref="Release"/>.</summary>
    public ReadOnlySpan<SourcedQuote> Quotes => quotes.AsSpan(0, Count);

    public void Add(in Quote quote, QuoteMessage? message)
    {
        if (Count == quotes.Length)
            Array.Resize(ref quotes, 2 * Count);
        quotes[Count++] = new SourcedQuote(quote, message);
    }

    /// <summary>Lets go of the quotes, once they are in their book. The count stays.</summary>
    public void Release()
    {
        if (isLong)
            ArrayPool<SourcedQuote>.Shared.Return(quotes, clearArray: true);
        quotes = [];
    }
}
