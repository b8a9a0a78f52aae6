using StreamPricer.Actors.Quotes;

namespace StreamPricer.Host.Exchanges;

/// <summary>One connection's options, by the exchange's names. A quote that can no longer be vouched for is withdrawn.</summary>
/// <param name="subscriptions">Where their channels are joined and left.</param>
/// <param name="channelOf">An option's channel, whose first frame is its present quote.</param>
/// <param name="report">Takes the quotes and withdrawals.</param>
/// <param name="clock">Times how long each has been followed.</param>
internal sealed class FollowedOptions(
    Subscriptions subscriptions, Func<string, string> channelOf, Action<FeedEvent> report, TimeProvider clock)
{
    /// <summary>An exchange may serve its listing from a cache, which lacks an option that it announced this recently.</summary>
    private static readonly TimeSpan ListingLag = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, Option> options = [];

    public bool IsEmpty => options.Count == 0;

    public bool Contains(string name) => options.ContainsKey(name);

    public void Follow(string name, string currency)
    {
        if (options.TryAdd(name, new Option(currency, clock.GetTimestamp())))
            subscriptions.Join(channelOf(name));
    }

    /// <summary>Passes a quote on, unless its option has ended while the frame was on its way.</summary>
    public void Quote(string name, Quote quote, bool isTrading)
    {
        if (!options.TryGetValue(name, out var option))
            return;
        option.Standing = isTrading ? quote : null;
        report(new FeedEvent.Quoted(isTrading ? quote : quote with { Bid = 0, Ask = 0 }));
    }

    public void SetTrading(string name, bool isTrading)
    {
        if (!isTrading)
            Withdraw(options[name]);
        else if (options[name].Standing is null)
            subscriptions.Rejoin(channelOf(name));
    }

    /// <summary>
    /// A frame that cannot be read may have been a change, so the old quote is withdrawn and asked for anew. That happens once
    /// for each good quote, so an option whose every frame is bad costs no requests.
    /// </summary>
    public void Doubt(string name)
    {
        if (options.GetValueOrDefault(name) is not { Standing: not null } option)
            return;
        Withdraw(option);
        subscriptions.Rejoin(channelOf(name));
    }

    public void Drop(string name)
    {
        if (!options.Remove(name, out var option))
            return;
        Withdraw(option);
        subscriptions.Leave(channelOf(name));
    }

    public void DropUnlisted(string currency, IReadOnlySet<string> listed) => DropWhere((name, option) =>
        option.Currency == currency && !listed.Contains(name) && clock.GetElapsedTime(option.FollowedAt) > ListingLag);

    /// <summary>Drops the options of these channels, so that the next listing or announcement tries them again.</summary>
    public void DropRefused(IReadOnlySet<string> channels) => DropWhere((name, _) => channels.Contains(channelOf(name)));

    private void DropWhere(Func<string, Option, bool> isGone)
    {
        foreach (var (name, _) in options.Where(option => isGone(option.Key, option.Value)).ToArray())
            Drop(name);
    }

    private void Withdraw(Option option)
    {
        if (option.Standing is { } quote)
            report(new FeedEvent.Quoted(quote with { Bid = 0, Ask = 0 }));
        option.Standing = null;
    }

    private sealed record Option(string Currency, long FollowedAt)
    {
        public Quote? Standing { get; set; }
    }
}
