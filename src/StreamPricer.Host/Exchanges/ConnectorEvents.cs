using Microsoft.Extensions.Logging;

namespace StreamPricer.Host.Exchanges;

/// <summary>What a connector has to say.</summary>
internal static partial class ConnectorEvents
{
    [LoggerMessage(LogLevel.Information, "Following {Options} quoted options at {Url}")]
    public static partial void Following(this ILogger log, int options, string url);

    [LoggerMessage(LogLevel.Warning, "No quotes from {Url}: {Cause}. Trying again")]
    public static partial void FeedLost(this ILogger log, string url, string cause);

    [LoggerMessage(LogLevel.Warning, "{Url}: {Cause}")]
    public static partial void RequestRefused(this ILogger log, string url, string cause);

    [LoggerMessage(LogLevel.Warning, "Skipped a frame: {Reason}: {Detail}")]
    public static partial void FrameSkipped(this ILogger log, string reason, string detail);

    [LoggerMessage(LogLevel.Warning, "Underlyings that the exchange has locked, and whose quotes are held back: {Underlyings}")]
    public static partial void LocksChanged(this ILogger log, string underlyings);
}
