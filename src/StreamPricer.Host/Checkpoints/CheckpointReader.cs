using System.Security.Cryptography;
using Confluent.Kafka;
using StreamPricer.Actors.Books;
using StreamPricer.Host.Kafka;

namespace StreamPricer.Host.Checkpoints;

/// <summary>Finds checkpoints by reading their topic backwards from its end, so that its length costs nothing. Its calls block.</summary>
internal sealed class CheckpointReader(KafkaClients clients) : IDisposable
{
    private const int LargestStep = 1024;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly IConsumer<byte[]?, byte[]?> consumer = clients.Reader();
    private readonly Lock reading = new();
    private bool disposed;

    /// <summary>
    /// The newest sound checkpoint that covers the committed offset, which passes over a former owner's late one.
    /// Failing that, the furthest of the older ones: the quotes after it may still be there.
    /// </summary>
    /// <exception cref="KafkaException">The brokers did not answer.</exception>
    public Restored Restore(CheckpointPlace place, long committed, CancellationToken cancellation)
    {
        lock (reading)
        {
            var restored = new Restored(new SavedPartition([]), Offset: null, Sequence: 0, Fault: null);
            foreach (var manifest in NewestFirst(place, long.MaxValue, cancellation))
            {
                restored = restored with { Sequence = long.Max(restored.Sequence, manifest.Sequence) };
                if (manifest.Offset <= restored.Offset)
                    continue;
                var (books, fault) = Open(place, manifest, cancellation);
                restored = books is null
                    ? restored with { Fault = restored.Fault ?? fault }
                    : restored with { Books = books, Offset = manifest.Offset };
                if (restored.Offset >= committed)
                    break;
            }

            return restored;
        }
    }

    /// <summary>The newest manifest, if it is among the last few records.</summary>
    /// <exception cref="KafkaException">The brokers did not answer.</exception>
    public CheckpointManifest? Peek(CheckpointPlace place, CancellationToken cancellation)
    {
        const int lastFew = 64;
        lock (reading)
            return NewestFirst(place, lastFew, cancellation).FirstOrDefault();
    }

    public void Dispose()
    {
        lock (reading)
        {
            disposed = true;
            consumer.Dispose();
        }
    }

    private IEnumerable<CheckpointManifest> NewestFirst(CheckpointPlace place, long depth, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        ObjectDisposedException.ThrowIf(disposed, this);
        byte[] key = place.ManifestKey;
        var held = consumer.QueryWatermarkOffsets(place.Partition, Patience);
        long low = long.Max(held.Low, held.High.Value - depth);
        for (long end = held.High, step = 1; end > low; end -= step, step = long.Min(4 * step, LargestStep))
        {
            var found = Read(
                place.Partition, long.Max(low, end - step), end, record => record.Message.Key.AsSpan().SequenceEqual(key), cancellation);
            foreach (var manifest in Enumerable.Reverse(found).Select(CheckpointManifest.Parse).OfType<CheckpointManifest>())
                yield return manifest;
        }
    }

    private (SavedPartition? Books, string? Fault) Open(CheckpointPlace place, CheckpointManifest manifest, CancellationToken cancellation)
    {
        if (!CheckpointFormat.Reads(manifest.Version))
            return (null, $"it has format version {manifest.Version}, and this release reads up to {CheckpointFormat.Version}");

        using var joined = new MemoryStream();
        foreach (long part in manifest.Parts)
            joined.Write(Read(place.Partition, part, part + 1, record => record.Offset == part, cancellation).FirstOrDefault());
        byte[] bytes = joined.ToArray();
        return Convert.ToHexStringLower(SHA256.HashData(bytes)) == manifest.Sha256
            ? (CheckpointFormat.Read(bytes, manifest.Version), null)
            : (null, "parts of it are missing or damaged");
    }

    private List<byte[]?> Read(
        TopicPartition partition, long start, long end, Func<ConsumeResult<byte[]?, byte[]?>, bool> wanted, CancellationToken cancellation)
    {
        var values = new List<byte[]?>();
        consumer.Assign(new TopicPartitionOffset(partition, start));
        try
        {
            for (long next = start; next < end;)
            {
                cancellation.ThrowIfCancellationRequested();
                var record = consumer.Consume(Patience) ?? throw new KafkaException(ErrorCode.Local_TimedOut);
                if (record.IsPartitionEOF || record.Offset >= end)
                    break;
                if (wanted(record))
                    values.Add(record.Message.Value);
                next = record.Offset + 1;
            }

            return values;
        }
        finally
        {
            consumer.Unassign();
        }
    }
}

/// <summary>What a new owner starts from.</summary>
/// <param name="Books">The books; none if there is no sound checkpoint.</param>
/// <param name="Offset">Where to go on reading; null if there is no sound checkpoint.</param>
/// <param name="Sequence">The highest sequence that any owner has claimed.</param>
/// <param name="Fault">Why a newer checkpoint was passed over.</param>
internal sealed record Restored(SavedPartition Books, long? Offset, long Sequence, string? Fault);
