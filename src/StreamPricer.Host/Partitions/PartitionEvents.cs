using Microsoft.Extensions.Logging;

namespace StreamPricer.Host.Partitions;

/// <summary>What a partition's owner logs. A method's name is the event's name.</summary>
internal static partial class PartitionEvents
{
    [LoggerMessage(LogLevel.Information, "Partition {Partition}: restored {Books} books, and reading from offset {Offset} to {End}")]
    public static partial void Restored(this ILogger log, int partition, int books, long offset, long end);

    [LoggerMessage(LogLevel.Information, "Partition {Partition}: caught up at offset {Offset}, and publishing")]
    public static partial void Publishing(this ILogger log, int partition, long offset);

    [LoggerMessage(LogLevel.Information, "Partition {Partition}: handed over")]
    public static partial void HandedOver(this ILogger log, int partition);

    [LoggerMessage(LogLevel.Warning, "Partition {Partition}: lost, as this instance was out of touch with its group")]
    public static partial void PartitionLost(this ILogger log, int partition);

    [LoggerMessage(
        LogLevel.Warning,
        "Partition {Partition}: no checkpoint covers the committed offset {Offset} ({Cause}), so older quotes are read again")]
    public static partial void CheckpointMissing(this ILogger log, int partition, long offset, string cause);

    [LoggerMessage(
        LogLevel.Warning,
        "Partition {Partition}: the records before offset {Offset} are skipped or lost to retention, so books may be incomplete")]
    public static partial void StartsMidway(this ILogger log, int partition, long offset);

    [LoggerMessage(LogLevel.Warning, "Partition {Partition}: a checkpoint failed, and the last one stands: {Cause}")]
    public static partial void CheckpointFailed(this ILogger log, int partition, string cause);

    [LoggerMessage(LogLevel.Warning, "Partition {Partition}: its log went back from offset {From} to {To}, as when a topic is made anew")]
    public static partial void LogReset(this ILogger log, int partition, long from, long to);

    [LoggerMessage(
        LogLevel.Warning,
        "{Underlying} has quotes on partitions {Partition} and {Other}: key every message by its underlying, with one partitioner")]
    public static partial void UnderlyingSplit(this ILogger log, string underlying, int partition, int other);

    [LoggerMessage(LogLevel.Information, "{Underlying} is moving between partitions {Partition} and {Other}, since partitions were added")]
    public static partial void UnderlyingMoving(this ILogger log, string underlying, int partition, int other);

    [LoggerMessage(
        LogLevel.Warning, "Partition {Partition}: the quote topic has been made anew, so the books of the deleted one are dropped")]
    public static partial void TopicMadeAnew(this ILogger log, int partition);

    [LoggerMessage(LogLevel.Warning, "Partition {Partition}: its last surfaces or Greeks did not go out before the hand-over: {Cause}")]
    public static partial void LastMessagesUnsent(this ILogger log, int partition, string cause);

    [LoggerMessage(LogLevel.Error, "Partition {Partition} failed, and starts again from its last checkpoint")]
    public static partial void PartitionFailed(this ILogger log, int partition, Exception cause);
}
