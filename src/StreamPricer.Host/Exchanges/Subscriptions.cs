namespace StreamPricer.Host.Exchanges;

/// <summary>The channels that a connection has yet to join or leave, handed out in batches of a size that the exchange takes.</summary>
internal sealed class Subscriptions(int batchSize)
{
    private readonly HashSet<string> joining = [], leaving = [];

    public void Join(string channel) => joining.Add(channel);

    public void Leave(string channel)
    {
        joining.Remove(channel);
        leaving.Add(channel);
    }

    /// <summary>Leaves a channel and joins it again, which brings its present state.</summary>
    public void Rejoin(string channel)
    {
        if (joining.Add(channel))
            leaving.Add(channel);
    }

    /// <summary>The next batch, if there is one. Leaving comes first.</summary>
    public Batch? Take()
    {
        var waiting = leaving.Count > 0 ? leaving : joining;
        string[] channels = [.. waiting.Take(batchSize)];
        waiting.ExceptWith(channels);
        return channels.Length == 0 ? null : new Batch(channels, Joins: waiting == joining);
    }

    /// <summary>Takes back a batch that was too large, and halves the size of those to come.</summary>
    /// <returns>False if it cannot be made smaller.</returns>
    public bool Split(Batch batch)
    {
        if (batch.Channels.Length == 1)
            return false;
        batchSize = batch.Channels.Length / 2;
        (batch.Joins ? joining : leaving).UnionWith(batch.Channels);
        return true;
    }

    internal sealed record Batch(string[] Channels, bool Joins);
}
