using Akka.Actor;
using Confluent.Kafka;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Checkpoints;

namespace StreamPricer.Host.Partitions;

/// <summary>
/// A partition's books while they are in the graph. They go round: a checkpoint, then a review of it against the last survey, and
/// if that finds rivals to absorb or outrank, one more checkpoint before the books are told of them.
/// </summary>
internal sealed class OpenBooks
{
    private readonly int number;
    private readonly PartitionPorts ports;
    private readonly PartitionLedger ledger;
    private IReadOnlyDictionary<string, Rival> rivals = new Dictionary<string, Rival>();
    private Survey? survey;
    private Claim claim;
    private bool wantsCheckpoint, isCommitted, isReviewed, hasInherited;

    /// <summary>Puts the books into the graph, and starts to read.</summary>
    public OpenBooks(int number, PartitionFound found, PartitionPorts ports, IActorRef owner)
    {
        var start = PartitionStart.Choose(number, found, ports.Rules.SkipsBacklog, ports.Log);
        (this.number, this.ports) = (number, ports);
        ledger = new PartitionLedger(found, start.Offset, ports.Rules, Now);
        Cursor = new PartitionCursor(number, start, owner, ports.Rules.CheckpointBytes);
        ports.Intake.Open(Cursor, new OpenPartition(number, found.Restored.Books, ledger.Sequence));
    }

    private enum Claim
    {
        None,
        Wanted,
        UnderWay,
    }

    public PartitionCursor Cursor { get; }

    /// <summary>Rivals are judged only by what the brokers hold, since that is all that their owners can see of us.</summary>
    public bool NeedsReview => survey is not null && isCommitted && !isReviewed;

    private DateTimeOffset Now => ports.Clock.GetUtcNow();

    public void WantCheckpoint() => wantsCheckpoint = true;

    public void WantClaim() => (claim, wantsCheckpoint) = (Claim.Wanted, true);

    public TimeSpan UntilCheckpoint() => wantsCheckpoint ? TimeSpan.Zero : ledger.UntilDue(Now, Cursor.Next);

    public void Save(Guid id)
    {
        (wantsCheckpoint, isCommitted, claim) = (false, false, claim == Claim.None ? Claim.None : Claim.UnderWay);
        ports.Intake.Post(new SaveBooks(number) { Id = id });
    }

    public Checkpoint Draft(SavedPartition books, long offset) => ledger.Draft(books, offset, Now);

    public void OnCheckpointFailed() => wantsCheckpoint = true;

    /// <returns>Whether it was the claim: the first to be asked for after catching up.</returns>
    public bool OnCommitted(CheckpointManifest manifest)
    {
        ledger.OnCommitted(manifest, Now);
        bool isClaim = claim == Claim.UnderWay;
        (isCommitted, isReviewed, claim) = (true, false, isClaim ? Claim.None : claim);
        return isClaim;
    }

    public void OnSurvey(Survey newer) => (survey, isReviewed) = (newer, false);

    /// <exception cref="TopicMadeAnewException">The books are of a topic that no longer exists.</exception>
    public void OnLayout(TopicLayout layout) =>
        ledger.Layout = ledger.IsOfEarlierTopicThan(layout) ? throw new TopicMadeAnewException() : layout;

    /// <returns>What is to be fetched and given to <see cref="Absorb"/>; or null, once the books have been told of their rivals.</returns>
    public IReadOnlyList<Inheritance>? Review()
    {
        var rivalry = new Rivalry(number, ledger.Traces, survey!);
        bool isOutranked = ledger.Outrank(rivalry.Sequence);
        if (!hasInherited && (isOutranked || rivalry.Inheritances.Count > 0))
            return rivalry.Inheritances;

        foreach (var (underlying, rival) in rivalry.Rivals.ExceptBy(rivals.Keys, named => named.Key))
        {
            if (rivalry.IsMoving(underlying))
                ports.Log.UnderlyingMoving(underlying, number, rival.Partition);
            else
                ports.Log.UnderlyingSplit(underlying, number, rival.Partition);
        }

        (rivals, ledger.IsContested, isReviewed, hasInherited) = (rivalry.Rivals, rivalry.Rivals.Count > 0, true, false);
        ports.Intake.Post(new MarkRivals(number, rivals, ledger.Traces.Keys.ToHashSet(), survey!.Underlyings));
        return null;
    }

    public void Absorb(Inherited inherited)
    {
        foreach (var (inheritance, book) in inherited.Books)
        {
            ports.Intake.Post(new AbsorbBook(number, book, TakesMemory: inheritance.IsOldest));
            ledger.Absorb(inheritance.Underlying, inheritance.From);
        }

        (hasInherited, wantsCheckpoint, isCommitted) = (true, true, false);
    }
}

/// <summary>Rivals' books, from their checkpoints.</summary>
internal sealed record Inherited(IReadOnlyList<(Inheritance Inheritance, SavedBook Book)> Books)
{
    /// <summary>Those that cannot be had are left out. Their heirs stay degraded, and the next review asks again.</summary>
    public static async Task<Inherited> FetchAsync(IReadOnlyList<Inheritance> wanted, IPartitionStore store)
    {
        var found = await Task.WhenAll(wanted.GroupBy(one => one.From.Partition).Select(async same =>
        {
            try
            {
                var books = (await store.OpenAsync(same.First().From.Manifest))?.Books ?? [];
                return same.Join(books, one => one.Underlying, book => book.Underlying, (one, book) => (one, book));
            }
            catch (KafkaException)
            {
                return [];
            }
        }));
        return new Inherited([.. found.SelectMany(some => some)]);
    }
}

/// <summary>The quote topic has been deleted and created again under a running pricer.</summary>
internal sealed class TopicMadeAnewException() : Exception("The quote topic has been made anew.");
