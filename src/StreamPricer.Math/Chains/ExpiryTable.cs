using System.Runtime.InteropServices;

namespace StreamPricer.Math.Chains;

/// <summary>Something kept for each unexpired expiry of a chain, from one fit to the next.</summary>
internal sealed class ExpiryTable<T>(Func<ExpiryQuotes, T> create, Func<T, ExpiryQuotes> sourceOf)
{
    private List<T> items = [], spare = [];

    /// <summary>Earliest first.</summary>
    public IReadOnlyList<T> Items => items;

    public Span<T> All => CollectionsMarshal.AsSpan(items);

    /// <summary>Lines the items up with the chain's expiries, and says whether any came or went.</summary>
    public bool Follow(OptionChain chain, DateTimeOffset now)
    {
        if (IsInLine(chain, now))
            return false;

        (items, spare) = (spare, items);
        for (int i = 0; i < chain.Expiries.Count; i++)
        {
            var source = chain.Expiries[i];
            if (source.Expiry > now)
                items.Add(Kept(source));
        }

        spare.Clear();
        return true;
    }

    private T Kept(ExpiryQuotes source)
    {
        foreach (var item in spare)
        {
            if (sourceOf(item) == source)
                return item;
        }

        return create(source);
    }

    private bool IsInLine(OptionChain chain, DateTimeOffset now)
    {
        int expired = chain.Expiries.Count - items.Count;
        if (expired < 0 || (expired > 0 && chain.Expiries[expired - 1].Expiry > now))
            return false;
        for (int i = 0; i < items.Count; i++)
        {
            if (sourceOf(items[i]) != chain.Expiries[expired + i])
                return false;
        }

        return items.Count == 0 || sourceOf(items[0]).Expiry > now;
    }
}
