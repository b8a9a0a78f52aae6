using StreamPricer.Actors.Quotes;

namespace StreamPricer.Actors.Streams;

/// <summary>Cuts a tape into batches, and says after which of them each underlying's interval ends. Intervals count from 1970.</summary>
internal sealed class TapeCutter(TimeSpan every)
{
    private readonly QuoteBatcher batcher = new(partition: 0);
    private readonly Dictionary<string, long> openIntervals = [];
    private long newestInterval = long.MinValue;
    private (string? Underlying, long Interval) last;

    /// <returns>The batch that ends before this quote, if one does.</returns>
    public QuoteBatch? Add(in Quote quote)
    {
        // Most quotes are of the same underlying and interval as the one before.
        long interval = IntervalOf(quote.Time), own = last.Interval;
        bool isOpen = ReferenceEquals(quote.Underlying, last.Underlying) || openIntervals.TryGetValue(quote.Underlying, out own);
        QuoteBatch? ended = null;
        if (interval > newestInterval)
        {
            (newestInterval, ended, isOpen) = (interval, Finish(), false);
        }
        else if (isOpen && interval > own)
        {
            // This underlying lags the others, as where a file gives one underlying's day after another's.
            (ended, isOpen) = (batcher.Take() with { Closing = [quote.Underlying] }, false);
        }
        else if (batcher.IsFull)
        {
            ended = batcher.Take();
        }

        if (!isOpen)
            own = openIntervals[quote.Underlying] = interval;
        if (!isOpen || !ReferenceEquals(quote.Underlying, last.Underlying))
            last = (quote.Underlying, own);
        batcher.Add(quote);
        return ended;
    }

    /// <summary>Ends every open interval.</summary>
    public QuoteBatch Finish()
    {
        string[] closing = [.. openIntervals.Keys.Order(StringComparer.Ordinal)];
        openIntervals.Clear();
        last = default;
        return batcher.Take() with { Closing = closing };
    }

    private long IntervalOf(DateTimeOffset time)
    {
        var (interval, remainder) = long.DivRem((time - DateTimeOffset.UnixEpoch).Ticks, every.Ticks);
        return remainder < 0 ? interval - 1 : interval;
    }
}
