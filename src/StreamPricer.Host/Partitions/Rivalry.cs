using StreamPricer.Actors.Streams;
using StreamPricer.Host.Checkpoints;

namespace StreamPricer.Host.Partitions;

/// <summary>
/// What a partition does about rivals: books of its underlyings on other partitions, as there are after partitions have been added.
/// The book that had a quote last is the heir. It absorbs the others and numbers its surfaces above theirs. They keep silent, and
/// retire once the heir's checkpoint holds all that they do. While quotes come to both, neither retires, and both are degraded.
/// </summary>
internal sealed class Rivalry
{
    // More surfaces than a rival numbers between two of its checkpoints, and fewer microseconds than pass between them.
    private const long SequenceLead = 100_000;

    private readonly Dictionary<string, Rival> rivals = [];
    private readonly List<Inheritance> inheritances = [];
    private readonly HashSet<string> moving = [];

    public Rivalry(int partition, IReadOnlyDictionary<string, BookTrace> books, Survey survey)
    {
        foreach (var (underlying, own) in books)
        {
            var others = survey.HomesOf(underlying).Where(home => home.Partition != partition).ToList();
            if (others.Count > 0)
                Judge(underlying, partition, own, others);
        }
    }

    /// <summary>What each book that has a rival is to be told.</summary>
    public IReadOnlyDictionary<string, Rival> Rivals => rivals;

    /// <summary>The books that ours are to absorb.</summary>
    public IReadOnlyList<Inheritance> Inheritances => inheritances;

    /// <summary>A sequence above those of the books that ours are heir to.</summary>
    public long Sequence { get; private set; }

    /// <summary>Whether partitions were added between the beginnings of the two books, so that no producer is at fault.</summary>
    public bool IsMoving(string underlying) => moving.Contains(underlying);

    private void Judge(string underlying, int partition, BookTrace own, List<Home> others)
    {
        var latest = others.MaxBy(home => (home.Trace.Heard, home.Partition))!;
        bool isHeir = (own.Heard, partition).CompareTo((latest.Trace.Heard, latest.Partition)) > 0;
        rivals[underlying] = new Rival(latest.Partition, latest.Trace.Heard)
        {
            RetireAt = !isHeir && latest.Trace.HasAbsorbed(partition, own) ? own.Offset : null,
        };
        if (latest.Trace.Partitions != own.Partitions)
            moving.Add(underlying);
        var oldest = others.Where(home => home.Trace.Since < own.Since).MinBy(home => home.Trace.Since);
        foreach (var other in isHeir ? others : [])
        {
            Sequence = long.Max(Sequence, other.Manifest.Sequence - PartitionLedger.SequenceReserve + SequenceLead);
            if (!own.HasAbsorbed(other.Partition, other.Trace))
                inheritances.Add(new Inheritance(underlying, other, IsOldest: other == oldest));
        }
    }
}

/// <param name="Underlying">Whose book.</param>
/// <param name="From">Where it is.</param>
/// <param name="IsOldest">Whether it began before all the others, ours included, and so has learnt most.</param>
internal sealed record Inheritance(string Underlying, Home From, bool IsOldest);
