using System.Runtime.ExceptionServices;
using Akka.Actor;
using Confluent.Kafka;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Checkpoints;

namespace StreamPricer.Host.Partitions;

/// <summary>Told how this instance's partitions are doing, on the supervisor's thread.</summary>
internal interface IPartitionsObserver
{
    /// <summary>The first partition that is not publishing, or null if all are.</summary>
    void OnUnready(int? partition);

    /// <summary>How many of this instance's underlyings have a book on another partition too.</summary>
    void OnSplit(int underlyings);

    /// <summary>Something has failed that restarting does not mend.</summary>
    void OnBroken(Exception cause);
}

/// <summary>
/// The parent of an actor for each partition that the group has given this instance. It also surveys every partition's last
/// checkpoint for them: at intervals, and after each claim. Of two owners that claim at once, at least one therefore sees the other.
/// </summary>
internal sealed class PartitionSupervisor(PartitionPorts ports, IPartitionsObserver observer) : UntypedActor, IDisposable
{
    /// <summary>A partition that fails more often in a minute will go on failing, and is better off on another instance.</summary>
    public const int RestartsPerMinute = 3;

    private readonly SortedDictionary<int, Child> children = [];
    private readonly List<(IActorRef Asker, Revoked Revoked)> revocations = [];
    private readonly Dictionary<int, CheckpointManifest> manifests = [];
    private readonly Errand surveying = new(Context.Self);
    private readonly Alarm alarm = new(ports.Clock, Context.Self);
    private TopicLayout layout = new(Quotes: 0, Checkpoints: 0);
    private HashSet<int> claimed = [], claimedBeforeSurvey = [];

    public void Dispose()
    {
        surveying.Dispose();
        alarm.Dispose();
    }

    protected override SupervisorStrategy SupervisorStrategy() =>
        new OneForOneStrategy(RestartsPerMinute, withinTimeMilliseconds: 60_000, _ => Directive.Restart, loggingEnabled: false);

    // A restart would forget who is waiting for whom.
    protected override void PreRestart(Exception reason, object message)
    {
        observer.OnBroken(reason);
        base.PreRestart(reason, message);
    }

    protected override void PostStop() => Dispose();

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Assigned assigned:
                foreach (int number in assigned.Partitions.Where(number => !children.ContainsKey(number)))
                    children[number] = new Child(Context.Watch(Context.ActorOf(Props.Create<PartitionActor>(number, ports), $"{number}")));
                ReportReadiness();
                Sender.Tell(assigned);
                break;
            case Revoked revoked:
                Revoke(revoked);
                break;
            case Terminated ended:
                OnEnded(children.First(child => child.Value.Actor.Equals(ended.ActorRef)).Key);
                break;
            case StageEntered entered:
                OnStage(children[entered.Partition], entered.Stage);
                break;
            case Checkpointed checkpointed:
                (manifests[checkpointed.Partition], children[checkpointed.Partition].HasManifest) = (checkpointed.Manifest, true);
                if (checkpointed.IsClaim && claimed.Add(checkpointed.Partition) && !surveying.IsUnderWay)
                    StartSurvey();
                break;
            case Alarm.Rang rang:
                if (alarm.IsCurrent(rang) && !surveying.IsUnderWay)
                    StartSurvey();
                break;
            case Errand.Answer answer:
                if (surveying.Finish(answer.Id))
                    OnSurveyed(answer.Result);
                break;
            case TopicLayout newer:
                OnLayout(newer with { TopicId = newer.TopicId ?? layout.TopicId });
                break;
            case BooksSaved saved:
                children.GetValueOrDefault(saved.Request.Partition)?.Actor.Tell(saved);
                break;
            case UnderlyingArrived arrived:
                children.GetValueOrDefault(arrived.Partition)?.Actor.Tell(arrived);
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    private void Revoke(Revoked revoked)
    {
        foreach (var child in revoked.Partitions.Select(children.GetValueOrDefault).OfType<Child>())
            child.Actor.Tell(child.Leaving = new GiveUp(revoked.Lost));
        revocations.Add((Sender, revoked));
        AnswerRevocations();
    }

    private void OnLayout(TopicLayout newer)
    {
        foreach (var child in children.Values.Where(_ => newer != layout))
            child.Actor.Tell(newer);
        layout = newer;
    }

    private void OnStage(Child child, PartitionStage stage)
    {
        (child.Stage, child.HasManifest) = (stage, child.HasManifest && stage != PartitionStage.Restoring);

        // A restart forgets that it was asked to go.
        if (stage == PartitionStage.Restoring && child.Leaving is { } leaving)
            child.Actor.Tell(leaving);
        ReportReadiness();
    }

    private void OnEnded(int number)
    {
        if (children[number].Leaving is null)
            observer.OnBroken(new InvalidOperationException($"partition {number} has failed over {RestartsPerMinute} times in a minute"));
        children.Remove(number);
        claimed.Remove(number);
        claimedBeforeSurvey.Remove(number);
        ReportReadiness();
        AnswerRevocations();
    }

    private void AnswerRevocations()
    {
        foreach (var done in revocations.FindAll(waiting => !waiting.Revoked.Partitions.Any(children.ContainsKey)))
        {
            revocations.Remove(done);
            done.Asker.Tell(done.Revoked);
        }
    }

    private void ReportReadiness() => observer.OnUnready(children
        .Where(child => child.Value.Stage < PartitionStage.Publishing).Select(child => (int?)child.Key).FirstOrDefault());

    private void StartSurvey()
    {
        (claimedBeforeSurvey, claimed) = (claimed, []);
        int[] unknown = [.. Enumerable.Range(0, children.Count == 0 ? 0 : layout.Quotes).Where(number => !IsKnown(number))];
        surveying.Start(cancellation => Task.WhenAll(unknown.Select(number => PeekAsync(number, cancellation))));
    }

    private bool IsKnown(int number) => children.GetValueOrDefault(number)?.HasManifest == true;

    private async Task<(int, CheckpointManifest?)> PeekAsync(int number, CancellationToken cancellation)
    {
        try
        {
            return (number, await ports.Store.PeekAsync(number, cancellation));
        }
        catch (KafkaException)
        {
            // What was last seen of that partition stands. The broker watch reports outages.
            return (number, null);
        }
    }

    private void OnSurveyed(object result)
    {
        if (result is Exception failure)
            ExceptionDispatchInfo.Throw(failure);
        foreach (var (number, manifest) in ((int, CheckpointManifest?)[])result)
        {
            if (manifest is not null && !IsKnown(number))
                manifests[number] = manifest;
        }

        var survey = new Survey(manifests.Where(last => last.Key < layout.Quotes && !last.Value.Predates(layout.TopicId)));
        foreach (var (number, child) in children)
            child.Actor.Tell(new Surveyed(survey, FollowsClaim: claimedBeforeSurvey.Contains(number)));
        observer.OnSplit(survey.Split.Count(homes => homes.Any(home => children.ContainsKey(home.Partition))));
        if (claimed.Count > 0)
            StartSurvey();
        else
            alarm.Set(ports.Rules.SurveyInterval);
    }

    private sealed class Child(IActorRef actor)
    {
        public IActorRef Actor { get; } = actor;

        public PartitionStage Stage { get; set; }

        /// <summary>Whether it has told us of its checkpoint, so that a survey need not ask the brokers.</summary>
        public bool HasManifest { get; set; }

        public GiveUp? Leaving { get; set; }
    }
}
