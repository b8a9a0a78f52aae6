using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Confluent.Kafka;
using StreamPricer.Actors.Books;
using StreamPricer.Host.Kafka;

namespace StreamPricer.Host.Checkpoints;

/// <summary>
/// Finds checkpoints by reading their topic backwards from its end, so that its length costs nothing. Any number of calls may
/// run at once. Each throws <see cref="KafkaException"/> if the brokers do not answer.
/// </summary>
internal sealed class CheckpointReader(KafkaClients clients, ICluster cluster) : IDisposable
{
    // The last record is nearly always the one that is wanted. From there the steps grow, up to a few seconds' reading.
    private const int StepGrowth = 4;
    private const int LargestStep = 1024;

    private readonly RangeReader records = new(clients, clients.Settings.Topics.Checkpoints);

    /// <summary>
    /// The newest sound checkpoint that covers the committed offset, which passes over a former owner's late one.
    /// Failing that, the furthest of the older ones: the quotes after it may still be there.
    /// </summary>
    /// <param name="place">Whose.</param>
    /// <param name="committed">Negative if the group has no offset. Then no checkpoint is owed, and only the recent are looked at.</param>
    /// <param name="cancellation">Ends the search.</param>
    public async Task<Restored> RestoreAsync(CheckpointPlace place, long committed, CancellationToken cancellation)
    {
        var restored = Restored.Nothing;
        await foreach (var manifest in NewestFirst(place, everywhere: committed >= 0, cancellation))
        {
            restored = restored with { Sequence = long.Max(restored.Sequence, manifest.Sequence) };
            if (manifest.Predates(place.TopicId) || (restored.TopicIsNew && manifest.TopicId is null))
            {
                restored = restored with { TopicIsNew = true };
                continue;
            }

            if (manifest.Offset <= restored.Offset)
                continue;
            restored = await OpenAsync(manifest) is { } books
                ? restored with { Books = books, Manifest = manifest }
                : restored with { Fault = restored.Fault ?? FaultOf(manifest) };
            if (restored.Offset >= committed)
                break;
        }

        return restored;
    }

    /// <summary>The newest manifest, if it is a recent one.</summary>
    public async Task<CheckpointManifest?> PeekAsync(CheckpointPlace place, CancellationToken cancellation) =>
        await NewestFirst(place, everywhere: false, cancellation).FirstOrDefaultAsync(cancellation);

    /// <returns>Null if its parts are missing, damaged or of a later format.</returns>
    public async Task<SavedPartition?> OpenAsync(CheckpointManifest manifest)
    {
        if (!CheckpointFormat.Reads(manifest.Version) || manifest.Parts.Count == 0)
            return null;

        var offsets = manifest.Parts;
        var range = new LogRange(manifest.Log, offsets.Min(), offsets.Max() + 1, part => offsets.Contains(part.Offset));
        var parts = (await records.ReadAsync(range)).ToDictionary(part => part.Offset.Value, part => part.Message.Value);
        using var joined = new MemoryStream();
        foreach (long part in offsets)
            joined.Write(parts.GetValueOrDefault(part));
        byte[] bytes = joined.ToArray();
        return Convert.ToHexStringLower(SHA256.HashData(bytes)) == manifest.Sha256 ? CheckpointFormat.Read(bytes, manifest.Version) : null;
    }

    public void Dispose() => records.Dispose();

    private static string FaultOf(CheckpointManifest manifest) => CheckpointFormat.Reads(manifest.Version)
        ? "parts of it are missing or damaged"
        : $"it has format version {manifest.Version}, and this release reads up to {CheckpointFormat.Version}";

    /// <summary>The recent part of the place's log. Then, if asked, the rest and the earlier logs, a step of each at a time.</summary>
    private async IAsyncEnumerable<CheckpointManifest> NewestFirst(
        CheckpointPlace place, bool everywhere, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var own = await WalkAsync(place, place.Log);
        for (long recent = long.Max(own.Start, own.End - place.RecentRecords); own.End > recent;)
        {
            foreach (var manifest in await StepAsync(place, own, recent).WaitAsync(cancellation))
                yield return manifest;
        }

        if (!everywhere)
            yield break;
        Walk[] all = [own, .. await Task.WhenAll(place.EarlierLogs.Select(log => WalkAsync(place, log)))];
        while (Array.FindAll(all, walk => walk.End > walk.Start) is { Length: > 0 } walks)
        {
            var found = await Task.WhenAll(walks.Select(walk => StepAsync(place, walk, walk.Start))).WaitAsync(cancellation);
            foreach (var manifest in found.SelectMany(some => some).OrderByDescending(manifest => manifest.Sequence))
                yield return manifest;
        }
    }

    private async Task<Walk> WalkAsync(CheckpointPlace place, int log)
    {
        var (start, end) = await cluster.HeldAsync(place.Topic, log);
        return new Walk(log, start) { End = end };
    }

    private async Task<IEnumerable<CheckpointManifest>> StepAsync(CheckpointPlace place, Walk walk, long limit)
    {
        byte[] key = place.ManifestKey;
        long start = long.Max(limit, walk.End - walk.Step);
        var range = new LogRange(walk.Log, start, walk.End, record => record.Message.Key.AsSpan().SequenceEqual(key));
        (walk.End, walk.Step) = (start, long.Min(StepGrowth * walk.Step, LargestStep));
        return Enumerable.Reverse(await records.ReadAsync(range))
            .Select(record => CheckpointManifest.Parse(record.Message.Value))
            .OfType<CheckpointManifest>()
            .Select(manifest => manifest with { Log = walk.Log });
    }

    /// <summary>A way backwards through one log, of which the records from <see cref="End"/> on have been read.</summary>
    private sealed record Walk(int Log, long Start)
    {
        public long End { get; set; }

        public long Step { get; set; } = 1;
    }
}
