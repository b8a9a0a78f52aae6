using System.Text.Json;
using System.Text.Json.Serialization;

namespace StreamPricer.Host.Checkpoints;

/// <summary>
/// The last record of a checkpoint, written once the brokers hold all its parts. A checkpoint without one does not count.
/// </summary>
/// <param name="Version">The format of this record and of the parts.</param>
/// <param name="Offset">The first record of the quote partition that the books do not reflect.</param>
/// <param name="Sequence">The next owner numbers its surfaces above this.</param>
/// <param name="Time">When it was written.</param>
/// <param name="Parts">The offsets of the parts, in this partition of the checkpoint topic.</param>
/// <param name="Sha256">The hash of the parts, joined.</param>
/// <param name="Active">The underlyings that had quotes last, for other partitions' owners to compare with their own.</param>
internal sealed record CheckpointManifest(
    int Version, long Offset, long Sequence, DateTimeOffset Time, IReadOnlyList<long> Parts, string Sha256, IReadOnlyList<string> Active)
{
    /// <summary>The id of the quote topic that the offsets belong to. Version 1 has none, nor have brokers before Kafka 2.8.</summary>
    public string? TopicId { get; init; }

    /// <summary>One for each of <see cref="Active"/>. Version 1 has none.</summary>
    public IReadOnlyList<BookTrace>? Traces { get; init; }

    /// <summary>The partition of the checkpoint topic in which it lies.</summary>
    [JsonIgnore]
    public int Log { get; init; }

    /// <summary>Whether it is known to come from an earlier topic of the same name.</summary>
    public bool Predates(string? topicId) => TopicId is not null && topicId is not null && TopicId != topicId;

    public IEnumerable<KeyValuePair<string, BookTrace>> NamedTraces() => Active.Zip(Traces ?? [], KeyValuePair.Create);

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, CheckpointJson.Default.CheckpointManifest);

    /// <returns>Null if it is not a manifest.</returns>
    public static CheckpointManifest? Parse(byte[]? json)
    {
        try
        {
            return JsonSerializer.Deserialize(json, CheckpointJson.Default.CheckpointManifest);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(CheckpointManifest))]
internal sealed partial class CheckpointJson : JsonSerializerContext;
