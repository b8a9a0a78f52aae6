using Microsoft.Extensions.Logging;

namespace StreamPricer.Host.Kafka;

/// <summary>What the Kafka clients have to say.</summary>
internal static partial class KafkaEvents
{
    [LoggerMessage(LogLevel.Information, "{Client}: {Detail}")]
    public static partial void ClientTrace(this ILogger log, string client, string detail);

    [LoggerMessage(LogLevel.Debug, "{Client}: {Detail}")]
    public static partial void ClientNote(this ILogger log, string client, string detail);

    [LoggerMessage(LogLevel.Warning, "Kafka: {Cause}")]
    public static partial void ClientError(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Warning, "Waiting for Kafka: {Cause}")]
    public static partial void WaitingForKafka(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Warning, "The embedded broker had no topic {Topic}, and has made it with {Partitions} partitions")]
    public static partial void TopicMade(this ILogger log, string topic, int partitions);

    [LoggerMessage(
        LogLevel.Warning, "Records {From} to {To} of {Topic} partition {Partition} were lost to retention before they were read")]
    public static partial void RecordsLost(this ILogger log, string topic, int partition, long from, long to);

    [LoggerMessage(LogLevel.Warning, "Skipped the message at {Topic} partition {Partition} offset {Offset}: {Reason}")]
    public static partial void MessageSkipped(this ILogger log, string topic, int partition, long offset, string reason);
}
