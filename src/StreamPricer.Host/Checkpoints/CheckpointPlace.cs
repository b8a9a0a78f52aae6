using System.Text;
using StreamPricer.Host.Configuration;

namespace StreamPricer.Host.Checkpoints;

/// <summary>How the quote and checkpoint topics stand at one time.</summary>
/// <param name="Quotes">How many partitions the quote topic has.</param>
/// <param name="Checkpoints">How many the checkpoint topic has.</param>
/// <param name="TopicId">The quote topic's id, if it is known.</param>
internal sealed record TopicLayout(int Quotes, int Checkpoints, string? TopicId = null);

/// <summary>Where the checkpoints of one group and one quote partition lie. A log is a partition of the checkpoint topic.</summary>
internal sealed class CheckpointPlace(Settings settings, int quotePartition, TopicLayout layout)
{
    // Room for a few checkpoints of several parts, and for another group's between them.
    private const int RecentRecordsEach = 64;

    private readonly string name = $"{settings.Group}/{settings.Topics.Quotes}/{quotePartition}";

    public string Topic => settings.Topics.Checkpoints;

    public string? TopicId => layout.TopicId;

    /// <summary>The log that they are written to.</summary>
    public int Log => quotePartition % layout.Checkpoints;

    /// <summary>The other logs that they would have been written to while the topic had fewer partitions.</summary>
    public IEnumerable<int> EarlierLogs => Enumerable.Range(1, layout.Checkpoints).Select(count => quotePartition % count).Except([Log]);

    /// <summary>How far from the end of its log a running owner's last checkpoint can be expected.</summary>
    public int RecentRecords => RecentRecordsEach * ((layout.Quotes + layout.Checkpoints - 1) / layout.Checkpoints);

    public byte[] ManifestKey => Encoding.UTF8.GetBytes(name);

    public byte[] PartKey(int part) => Encoding.UTF8.GetBytes($"{name}/part-{part}");
}
