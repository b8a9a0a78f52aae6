using Microsoft.Extensions.Logging;

namespace StreamPricer.Host.Service;

/// <summary>What the service logs. A method's name is the event's name.</summary>
internal static partial class ServiceEvents
{
    [LoggerMessage(LogLevel.Information, "Serving {Url}")]
    public static partial void Serving(this ILogger log, Uri url);

    [LoggerMessage(LogLevel.Warning, "HTTP: {Cause}")]
    public static partial void HttpWarning(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Information, "Connected to {Brokers}; joining the group {Group}")]
    public static partial void Connected(this ILogger log, string? brokers, string group);

    [LoggerMessage(
        LogLevel.Warning,
        "group.protocol=consumer needs Kafka 4.0 or later. A killed instance's partitions then wait for the brokers' "
            + "group.consumer.session.timeout.ms, which is 45 s by default")]
    public static partial void NewerGroupProtocol(this ILogger log);

    [LoggerMessage(LogLevel.Warning, "Not ready: {Cause}")]
    public static partial void NotReady(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Information, "Kafka answers again")]
    public static partial void Reconnected(this ILogger log);

    [LoggerMessage(LogLevel.Error, "{Underlying} failed, and its actor restarts")]
    public static partial void UnderlyingFailed(this ILogger log, string underlying, Exception cause);

    [LoggerMessage(LogLevel.Information, "{Underlying} has been idle, and is released")]
    public static partial void Released(this ILogger log, string underlying);

    [LoggerMessage(LogLevel.Information, "{Underlying}'s book on partition {Partition} has been merged into a newer one, and retires")]
    public static partial void Retired(this ILogger log, string underlying, int partition);

    [LoggerMessage(LogLevel.Warning, "Rejected quotes at partition {Partition} offset {Offset}: {Reason}")]
    public static partial void Rejected(this ILogger log, int? partition, long? offset, string reason);

    [LoggerMessage(
        LogLevel.Warning, "Left out {Count} quotes as late: behind a newer quote, or older than a quote may be in their book's own time")]
    public static partial void LateQuotes(this ILogger log, long count);

    [LoggerMessage(LogLevel.Warning, "Could not publish to {Topic}, and will try again: {Cause}")]
    public static partial void PublishFailed(this ILogger log, string topic, string cause);

    [LoggerMessage(LogLevel.Error, "Gave up on a message for {Topic}: {Cause}")]
    public static partial void PublishAbandoned(this ILogger log, string topic, string cause);

    [LoggerMessage(LogLevel.Information, "Stopped")]
    public static partial void Stopped(this ILogger log);
}
