using StreamPricer.Math.Chains;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>
/// A book that is first seen in the middle of a move holds two markets, and a smile through both is neither's. But its newer half, or
/// else its older half, was all quoted on one side of the move.
/// </summary>
internal static class BookHalves
{
    /// <summary>The newer and then the older, each as a snapshot with the spot of its time. Both have the middle moment.</summary>
    public static IEnumerable<OptionChain> Of(OptionChain chain, DateTimeOffset now)
    {
        OptionQuote[] quotes =
            [.. chain.Expiries.SelectMany(expiry => expiry.Quotes.ToArray()).Where(quote => quote.IsBounded).OrderBy(quote => quote.Time)];
        var middle = quotes[quotes.Length / 2].Time;
        foreach (int side in (int[])[1, -1])
        {
            var half = Array.FindAll(quotes, each => side * each.Time.CompareTo(middle) >= 0);
            if (half.Length == quotes.Length)
                continue;
            var snapshot = new OptionChain();
            snapshot.SetSpot(chain.Spots.At(half[half.Length / 2].Time), now);
            Array.ForEach(half, quote => snapshot.Set(quote with { Time = now }));
            yield return snapshot;
        }
    }
}
