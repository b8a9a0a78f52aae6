using Microsoft.Extensions.Logging;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;

namespace StreamPricer.Host.Service;

/// <summary>Something that keeps surfaces from being current.</summary>
internal sealed record Trouble(string Cause, bool IsOutage = false)
{
    public static Trouble Outage(string cause) => new(cause, IsOutage: true);

    public override string ToString() => IsOutage ? $"waiting for Kafka: {Cause}" : Cause;
}

/// <summary>Whether a connected instance is doing its work, and if not why. It is plain code that takes the time.</summary>
internal sealed class Readiness(string group, bool usesNewerProtocol, ILogger log)
{
    /// <summary>An ordinary change of leader, or a producer's transaction, is over well within this.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    /// <summary>Longer than a rebalance that waits out a dead member's session.</summary>
    public static readonly TimeSpan LongJoin = TimeSpan.FromSeconds(15);

    private readonly Throttle warnings = new();
    private volatile Trouble? lasting;
    private volatile string? restoring;
    private volatile bool hasJoined;
    private DateTimeOffset? troubledSince, outsideSince;

    /// <summary>Null when it is ready.</summary>
    public string? NotReady => lasting?.ToString() ?? (hasJoined ? restoring : Joining);

    private string Joining => usesNewerProtocol
        ? $"joining the group {group} with group.protocol=consumer, which brokers before Kafka 4.0 never answer"
        : $"joining the group {group}";

    public void OnMembership(bool isMember) => hasJoined = isMember;

    public void OnRestoring(int? partition) => restoring = partition is null ? null : $"restoring partition {partition}";

    /// <summary>Takes what one look at the cluster found, which in an outage takes seconds.</summary>
    public void OnLook(Trouble? trouble, DateTimeOffset began, DateTimeOffset now)
    {
        (troubledSince, outsideSince) = (trouble is null ? null : troubledSince ?? began, hasJoined ? null : outsideSince ?? now);
        var before = lasting;
        lasting = now - troubledSince >= Grace ? trouble : null;
        if (before is { IsOutage: true } && lasting is not { IsOutage: true })
            log.Reconnected();

        bool isWorthSaying = lasting is not null || now - outsideSince >= LongJoin;
        if (!isWorthSaying || !(warnings.Allows() || (lasting is not null && before is null)))
            return;
        if (lasting is { IsOutage: true })
            log.WaitingForKafka(lasting.Cause);
        else
            log.NotReady(lasting?.Cause ?? Joining);
    }
}
