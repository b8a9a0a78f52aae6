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
        var lastQuoted = merged.Expiries.Concat(own.Expiries).OrderBy(expiry => expiry.NewestTime).GroupBy(expiry => expiry.Expiry)
            .ToDictionary(same => same.Key, same => same.Last().ReferenceSpot);
        merged.SetSpot(own.Spot, own.SpotTime);
        foreach (var expiry in own.Expiries)
        {
            foreach (ref readonly var quote in expiry.Quotes)
                merged.Set(quote);
        }

        foreach (var expiry in merged.Expiries)
            expiry.ReferenceSpot = lastQuoted[expiry.Expiry] ?? merged.Spot;
        return heir with
        {
            Time = heir.Time > other.Time ? heir.Time : other.Time,
            Gap = heir.Gap is null || other.Gap?.Before > heir.Gap.Value.Before ? other.Gap : heir.Gap,
            Chain = ChainFormat.Write(merged),
        };
    }
}
