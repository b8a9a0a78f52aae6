using StreamPricer.Host.Checkpoints;

namespace StreamPricer.Host.Partitions;

/// <summary>A partition's book of some underlying, as its last checkpoint tells of it.</summary>
internal sealed record Home(int Partition, CheckpointManifest Manifest, BookTrace Trace);

/// <summary>Where each underlying has a book. It is how an owner learns what the other partitions hold, on whichever instance.</summary>
internal sealed class Survey
{
    private readonly ILookup<string, Home> homes;

    public Survey(IEnumerable<KeyValuePair<int, CheckpointManifest>> manifests)
    {
        homes = manifests
            .SelectMany(last => last.Value.NamedTraces().Select(named => (named.Key, Home: new Home(last.Key, last.Value, named.Value))))
            .ToLookup(found => found.Key, found => found.Home);
        Underlyings = homes.Select(named => named.Key).ToHashSet();
    }

    public IReadOnlySet<string> Underlyings { get; }

    /// <summary>The underlyings that have more than one book.</summary>
    public IEnumerable<IGrouping<string, Home>> Split => homes.Where(named => named.Count() > 1);

    public IEnumerable<Home> HomesOf(string underlying) => homes[underlying];
}
