using Akka.Actor;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;

namespace StreamPricer.Actors.Streams;

/// <summary>The router's account of one underlying: its actor, and what that has yet to answer.</summary>
internal sealed class Route(string underlying, UnderlyingSettings settings, PartitionRoutes partition, IActorRef actor)
{
    public string Underlying { get; } = underlying;

    public UnderlyingSettings Settings { get; } = settings;

    public PartitionRoutes Partition { get; } = partition;

    public IActorRef Actor { get; } = actor;

    public int QuotesInFlight { get; set; }

    /// <summary>Fits asked for whose surfaces have not been taken downstream.</summary>
    public int FitsOutstanding { get; set; }

    /// <summary>Whether anything has happened since the last fit was asked for.</summary>
    public bool Due { get; set; }

    /// <summary>Whether it is new here and has a book elsewhere, beside which its own is thin and its sequences may be low.</summary>
    public bool IsHeld { get; set; }

    public bool MayPublish => Partition.IsPublishing && !IsHeld;

    /// <summary>When the last quote was routed.</summary>
    public DateTimeOffset LastQuote { get; set; }

    /// <summary>When the last surface was made.</summary>
    public DateTimeOffset LastSurface { get; set; }

    /// <summary>The <see cref="LastSurface"/> after which a wake-up has been set.</summary>
    public DateTimeOffset WakingAfter { get; set; }

    /// <summary>In a replay, the places kept in the output for its fits, oldest first.</summary>
    public Queue<OutputQueue.Slot> Reserved { get; } = [];

    /// <summary>The saves that it has yet to answer, oldest first.</summary>
    public Queue<PendingSave> Saves { get; } = [];

    public bool IsIdle(DateTimeOffset now, TimeSpan releaseAfter)
    {
        var silence = now - LastQuote;
        return QuotesInFlight + Saves.Count == 0
            && silence > releaseAfter && silence > (Settings.MaxQuoteAge ?? QuoteBook.Night) && silence / 2 > Settings.StaleAfter;
    }
}

/// <summary>The underlyings of one partition. They come and go with it.</summary>
internal sealed class PartitionRoutes(OpenPartition opened)
{
    public int Number { get; } = opened.Partition;

    public SequenceCounter? Sequence { get; } = opened.Sequence;

    public Dictionary<string, Route> Routes { get; } = [];

    public Sleepers Sleepers { get; } = new(opened.Saved.Books);

    public bool IsPublishing { get; set; }

    /// <summary>The last word on other partitions' books, if there has been any.</summary>
    public MarkRivals? Rivals { get; set; }

    public DateTimeOffset? LostBefore { get; set; } = opened.Saved.LostBefore;
}

/// <summary>A save that is gathering its books.</summary>
internal sealed class PendingSave(SaveBooks request, PartitionRoutes partition, DateTimeOffset now)
{
    private readonly List<SavedBook> books = [.. partition.Sleepers.Remaining(now)];
    private readonly DateTimeOffset? lostBefore = partition.LostBefore;
    private int awaited = partition.Routes.Count;
    private bool failed;

    /// <summary>Null until every underlying has answered.</summary>
    public BooksSaved? Result => awaited > 0 ? null : new BooksSaved(request, failed ? null : new SavedPartition(books, lostBefore));

    public void Add(UnderlyingActor.Saved answer)
    {
        awaited--;
        failed |= answer.Failed;
        if (answer.Book is { } book)
            books.Add(book);
    }
}
