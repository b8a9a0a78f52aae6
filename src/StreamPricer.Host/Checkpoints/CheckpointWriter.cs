using System.Security.Cryptography;
using Confluent.Kafka;
using StreamPricer.Host.Kafka;

namespace StreamPricer.Host.Checkpoints;

/// <summary>
/// Appends a checkpoint: all the books of a partition, so that a quiet underlying is saved as often as the busy one beside it,
/// and retention cannot take one and leave the other.
/// </summary>
internal sealed class CheckpointWriter(RenewingProducer producer)
{
    // Both keep a record below the 1 MB that a broker takes by default.
    private const int PartBytes = 512 << 10;
    private const int MostNames = 1200;

    private const int PartsInFlight = 8;

    /// <exception cref="KafkaException">The brokers may not hold all of it.</exception>
    public async Task<CheckpointManifest> WriteAsync(CheckpointPlace place, Checkpoint checkpoint, CancellationToken cancellation)
    {
        var bytes = CheckpointFormat.Write(checkpoint.Books);
        var parts = new List<long>();
        foreach (int[] some in Enumerable.Range(0, (bytes.Count + PartBytes - 1) / PartBytes).Chunk(PartsInFlight))
            parts.AddRange(await Task.WhenAll(some.Select(part => SendAsync(place.PartKey(part), Part(bytes, part)))));

        var named = checkpoint.Traces.OrderByDescending(trace => trace.Value.Heard).Take(MostNames).ToList();
        string hash = Convert.ToHexStringLower(SHA256.HashData(bytes));
        var names = named.ConvertAll(one => one.Key);
        var manifest = new CheckpointManifest(
            CheckpointFormat.Version, checkpoint.Offset, checkpoint.Sequence, checkpoint.Time, parts, hash, names)
        {
            TopicId = checkpoint.TopicId,
            Traces = named.ConvertAll(one => one.Value),
            Log = place.Log,
        };
        await SendAsync(place.ManifestKey, manifest.ToBytes());
        return manifest;

        async Task<long> SendAsync(byte[] key, byte[] value)
        {
            try
            {
                return await producer.SendAsync(new(place.Topic, place.Log), new() { Key = key, Value = value }, cancellation);
            }
            catch (KafkaException failure)
            {
                throw new KafkaException(new Error(failure.Error.Code, $"the topic {place.Topic} cannot be written ({failure.Message})"));
            }
        }
    }

    private static byte[] Part(ArraySegment<byte> bytes, int part) =>
        bytes.Slice(part * PartBytes, int.Min(PartBytes, bytes.Count - (part * PartBytes))).ToArray();
}
