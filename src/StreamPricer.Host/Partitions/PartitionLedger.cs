using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Checkpoints;

namespace StreamPricer.Host.Partitions;

/// <summary>
/// One owner's account of a partition: when a checkpoint is due, what goes into it, and how far its surfaces may be numbered.
/// It is plain code that takes the time.
/// </summary>
internal sealed class PartitionLedger
{
    /// <summary>More surfaces than an owner can number between losing a partition and noticing.</summary>
    public const long SequenceReserve = 10_000_000;

    // Keeps a quiet partition's checkpoint among the recent records of its log, and out of retention's reach.
    private static readonly TimeSpan RefreshInterval = TimeSpan.FromMinutes(1);

    private readonly PartitionRules rules;
    private readonly string? topicId;
    private Dictionary<string, BookTrace> traces;
    private (DateTimeOffset Time, long Offset) saved;
    private long outranked;

    public PartitionLedger(PartitionFound found, long start, PartitionRules rules, DateTimeOffset now)
    {
        (this.rules, Layout, saved) = (rules, found.Layout, (now, start));
        topicId = found.Layout.TopicId ?? found.Restored.Manifest?.TopicId;
        traces = new(found.Restored.Manifest?.NamedTraces() ?? []);
        Sequence.RaiseTo(found.Restored.Sequence);
    }

    public SequenceCounter Sequence { get; } = new();

    public TopicLayout Layout { get; set; }

    /// <summary>The books, as of the last checkpoint that was drafted.</summary>
    public IReadOnlyDictionary<string, BookTrace> Traces => traces;

    /// <summary>Whether one of the books has a rival, whose owner learns of ours only from checkpoints.</summary>
    public bool IsContested { get; set; }

    public bool IsOfEarlierTopicThan(TopicLayout layout) => topicId is not null && layout.TopicId is not null && topicId != layout.TopicId;

    /// <summary>How long to wait before asking again. Zero or less if a checkpoint is due.</summary>
    /// <param name="now">The time.</param>
    /// <param name="next">The offset of the record that is due.</param>
    public TimeSpan UntilDue(DateTimeOffset now, long next)
    {
        var interval = IsContested ? rules.SurveyInterval : Shorter(rules.CheckpointInterval, RefreshInterval);
        var due = IsContested || next != saved.Offset ? interval : RefreshInterval;

        // The clock may have been set back.
        return now < saved.Time ? TimeSpan.Zero : Shorter(due - (now - saved.Time), interval);
    }

    /// <summary>Makes the next checkpoint lift the sequence above a number.</summary>
    /// <returns>Whether it is not there already.</returns>
    public bool Outrank(long sequence) => (outranked = long.Max(outranked, sequence)) > Sequence.Last;

    public void Absorb(string underlying, Home rival)
    {
        var own = traces[underlying];
        traces[underlying] = own with
        {
            Since = rival.Trace.Since < own.Since ? rival.Trace.Since : own.Since,
            Absorbed = new Dictionary<int, long>(own.Absorbed ?? new Dictionary<int, long>()) { [rival.Partition] = rival.Trace.Offset },
        };
    }

    /// <summary>
    /// Sequences keep up with the clock, in microseconds, so they rise even if every checkpoint is lost. They move to it only with
    /// a commit, which the group refuses to a former owner: its late surfaces stay below the reserve that it last wrote.
    /// </summary>
    public Checkpoint Draft(SavedPartition books, long offset, DateTimeOffset now)
    {
        traces = books.Books.ToDictionary(
            book => book.Underlying,
            book => traces.TryGetValue(book.Underlying, out var known)
                ? known with { Heard = book.Heard, Offset = book.Offset }
                : new BookTrace(book.Heard, Layout.Quotes, book.Heard, book.Offset));
        long floor = long.Max(long.Max(Sequence.Last, outranked), (now - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond);
        return new Checkpoint(books, offset, floor + SequenceReserve, now, topicId, new Dictionary<string, BookTrace>(traces));
    }

    public void OnCommitted(CheckpointManifest manifest, DateTimeOffset now)
    {
        Sequence.RaiseTo(manifest.Sequence - SequenceReserve);
        saved = (now, manifest.Offset);
    }

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;
}
