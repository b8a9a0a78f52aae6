using StreamPricer.Actors.Quotes;

namespace StreamPricer.Host.Exchanges;

/// <summary>Each followed underlying's price index, which is its spot, and the name by which its market is locked.</summary>
internal sealed class FollowedIndices(Subscriptions subscriptions, Func<string, string> channelOf, Action<FeedEvent> report)
{
    private readonly Dictionary<string, string> indexOfUnderlying = [];
    private readonly HashSet<string> lockedIndices = [];
    private HashSet<string> lockedUnderlyings = [];

    public void Follow(string underlying, string index)
    {
        if (!indexOfUnderlying.TryAdd(underlying, index))
            return;
        subscriptions.Join(channelOf(index));
        ReportLocks();
    }

    public void Quote(string index, DateTimeOffset time, double price)
    {
        foreach (var (underlying, _) in indexOfUnderlying.Where(pair => pair.Value == index))
            report(new FeedEvent.Quoted(new Quote(time, underlying, null, price, price)));
    }

    public void SetLock(string index, bool isLocked) => SetLocks(isLocked ? [.. lockedIndices, index] : [.. lockedIndices.Except([index])]);

    public void SetLocks(string[] indices)
    {
        lockedIndices.Clear();
        lockedIndices.UnionWith(indices);
        ReportLocks();
    }

    private void ReportLocks()
    {
        var locked = indexOfUnderlying.Where(pair => lockedIndices.Contains(pair.Value)).Select(pair => pair.Key).ToHashSet();
        if (!locked.SetEquals(lockedUnderlyings))
            report(new FeedEvent.Locked(lockedUnderlyings = locked));
    }
}
