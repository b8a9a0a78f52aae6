using System.Runtime.InteropServices;

namespace StreamPricer.Math.Chains;

/// <summary>A spot, and the time from which it stood.</summary>
internal readonly record struct SpotPrint(long Ticks, double Price);

/// <summary>The spots at which a chain's quotes were sent, and the latest ones.</summary>
internal sealed class SpotHistory
{
    /// <summary>Enough to tell a misprint from a gap: the spot before it, the print itself, and the next.</summary>
    private const int LatestKept = 3;

    /// <summary>Pruning looks at every quote, so it waits for this many new prints.</summary>
    private const int PrintsPerPruning = 256;

    private readonly List<SpotPrint> prints = [];
    private int pruneAt = PrintsPerPruning;

    /// <summary>Earliest first. Each differs from the one before.</summary>
    public ReadOnlySpan<SpotPrint> Prints => CollectionsMarshal.AsSpan(prints);

    public bool IsDueForPruning => prints.Count >= pruneAt;

    /// <summary>Adds a print that is no earlier than the last.</summary>
    public void Add(SpotPrint print)
    {
        if (prints is [.., var last] && last.Ticks >= print.Ticks)
            prints.RemoveAt(prints.Count - 1);
        if (prints is not [.., var before] || before.Price != print.Price)
            prints.Add(print);
    }

    /// <summary>The place of the print that stood at a time. The first serves for the time before it too.</summary>
    public int IndexAt(long ticks)
    {
        int low = 0, high = prints.Count - 1;
        if (high < 0 || prints[high].Ticks <= ticks)
            return high;
        while (low < high)
        {
            int middle = (low + high + 1) >>> 1;
            (low, high) = prints[middle].Ticks <= ticks ? (middle, high) : (low, middle - 1);
        }

        return low;
    }

    public double? At(DateTimeOffset time) => IndexAt(time.UtcTicks) is >= 0 and var index ? prints[index].Price : null;

    public void Clear() => prints.Clear();

    /// <summary>The prints that some standing quote was sent at, and the latest.</summary>
    public List<SpotPrint> Needed(IReadOnlyList<ExpiryQuotes> expiries)
    {
        bool[] needed = new bool[prints.Count];
        needed.AsSpan(int.Max(prints.Count - LatestKept, 0)).Fill(true);
        for (int i = 0; i < expiries.Count && prints.Count > LatestKept; i++)
        {
            foreach (ref readonly var quote in expiries[i].Quotes)
                needed[IndexAt(quote.Time.UtcTicks)] = true;
        }

        List<SpotPrint> kept = [];
        for (int i = 0; i < needed.Length; i++)
        {
            if (needed[i] && (kept.Count == 0 || kept[^1].Price != prints[i].Price))
                kept.Add(prints[i]);
        }

        return kept;
    }

    public void Prune(IReadOnlyList<ExpiryQuotes> expiries)
    {
        var kept = Needed(expiries);
        prints.Clear();
        prints.AddRange(kept);
        pruneAt = 2 * prints.Count + PrintsPerPruning;
    }
}
