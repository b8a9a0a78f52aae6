using StreamPricer.Math.Chains;

namespace StreamPricer.Actors.Books;

/// <summary>Joins two books of one underlying, whose quotes have come by different partitions.</summary>
internal static class BookMerge
{
    /// <summary>
    /// The heir, with the newer quote of each contract. Books keep their withdrawals, so this is the book that one partition would
    /// have built, and merging the same book again changes nothing.
    /// </summary>
    public static SavedBook Of(SavedBook heir, SavedBook other)
    {
        if (heir.Chain.Length == 0 || other.Chain.Length == 0)
            return heir;

        var (own, merged) = (ChainFormat.Read(heir.Chain), ChainFormat.Read(other.Chain));
        var later = own.SpotTime >= merged.SpotTime ? own : merged;
        merged.RestoreSpots([.. merged.Spots.Prints, .. own.Spots.Prints], later.Spot, later.SpotTime);
        foreach (var expiry in own.Expiries)
        {
            foreach (ref readonly var quote in expiry.Quotes)
                merged.Set(quote);
        }

        return heir with
        {
            Time = heir.Time > other.Time ? heir.Time : other.Time,
            Gap = heir.Gap is null || other.Gap?.Before > heir.Gap.Value.Before ? other.Gap : heir.Gap,
            Chain = ChainFormat.Write(merged),
        };
    }
}
