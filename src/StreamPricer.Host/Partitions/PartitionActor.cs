using System.Runtime.ExceptionServices;
using Akka.Actor;
using Confluent.Kafka;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Checkpoints;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;
using static StreamPricer.Host.Partitions.PartitionStage;

namespace StreamPricer.Host.Partitions;

/// <summary>
/// A partition from take-over to hand-over, through each <see cref="PartitionStage"/>. What Kafka fails at is tried again.
/// Any other failure restarts the actor, which drops its books and restores them.
/// </summary>
internal sealed class PartitionActor(int number, PartitionPorts ports) : UntypedActor, IDisposable
{
    public static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(400);

    /// <summary>Leaves time to leave the group within the service's 20 s for stopping.</summary>
    public static readonly TimeSpan HandOverTime = TimeSpan.FromSeconds(8);

    private readonly Errand errand = new(Context.Self);
    private readonly Alarm alarm = new(ports.Clock, Context.Self);
    private readonly Throttle warnings = new();
    private PartitionStage stage;
    private OpenBooks? open;

    /// <summary>In a hand-over, whether the last checkpoint is behind us, and only surfaces and Greeks are waited for.</summary>
    private bool isFlushing;

    private OpenBooks Books => open ?? throw new InvalidOperationException($"Partition {number} has no books while {stage}.");

    public void Dispose()
    {
        errand.Dispose();
        alarm.Dispose();
    }

    protected override void PreStart()
    {
        Enter(Restoring);
        Restore();
    }

    protected override void PreRestart(Exception reason, object message)
    {
        if (reason is not TopicMadeAnewException)
            ports.Log.PartitionFailed(number, reason);
        base.PreRestart(reason, message);
    }

    protected override void PostStop()
    {
        Dispose();
        if (open is not null)
            ports.Intake.Post(new ClosePartition(number, Lost: stage != HandingOver));
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Errand.Answer answer when errand.Finish(answer.Id):
                if (answer.Result is Exception failure and not KafkaException)
                    ExceptionDispatchInfo.Throw(failure);
                Handle(answer.Result);
                break;
            case BooksSaved saved when errand.Finish(saved.Request.Id):
                Commit(saved);
                break;
            case Alarm.Rang rang when alarm.IsCurrent(rang):
                Handle(rang);
                break;
            case Errand.Answer or BooksSaved or Alarm.Rang:
                break;
            case GiveUp { Lost: var lost } when lost || stage == Restoring:
                if (open is not null)
                    ports.Log.PartitionLost(number);
                Context.Stop(Self);
                break;
            default:
                Handle(message);
                break;
        }
    }

    private void Handle(object message)
    {
        if (stage == Restoring)
            WhileRestoring(message);
        else if (stage == HandingOver)
            WhileHandingOver(message);
        else
            WhileReading(message);
    }

    private void WhileRestoring(object message)
    {
        switch (message)
        {
            case Alarm.Rang:
                Restore();
                break;
            case KafkaException failure:
                if (warnings.Allows())
                    ports.Log.WaitingForKafka($"partition {number} cannot be restored yet: {failure.Message}");
                alarm.Set(RetryInterval);
                break;
            case PartitionFound found:
                open = new OpenBooks(number, found, ports, Self);
                Context.Parent.Tell(found.Layout);
                if (found.Restored.Manifest is { } manifest)
                    Context.Parent.Tell(new Checkpointed(number, manifest));
                Enter(CatchingUp);
                GoOn();
                break;
        }
    }

    /// <summary>Catching up, claiming and publishing, which all keep checkpoints.</summary>
    private void WhileReading(object message)
    {
        switch (message)
        {
            case GiveUp:
                Enter(HandingOver);
                ports.Intake.StopReading(number);
                ports.Intake.Post(new SaveBooks(number, Drain: true) { Id = errand.Start() });
                alarm.Set(HandOverTime);
                return;
            case KafkaException failure:
                if (warnings.Allows())
                    ports.Log.CheckpointFailed(number, failure.Message);
                Books.OnCheckpointFailed();
                alarm.Set(RetryInterval);
                return;
            case CaughtUp caughtUp when caughtUp.Cursor == Books.Cursor:
                Enter(Claiming);
                Books.WantClaim();
                break;
            case CheckpointManifest committed:
                Context.Parent.Tell(new Checkpointed(number, committed, IsClaim: Books.OnCommitted(committed)));
                break;
            case Surveyed surveyed when stage == Publishing || (stage == Claiming && surveyed.FollowsClaim):
                Books.OnSurvey(surveyed.Survey);
                break;
            case Inherited inherited:
                Books.Absorb(inherited);
                break;
            case ReadMuch or UnderlyingArrived:
                Books.WantCheckpoint();
                break;
            case TopicLayout layout:
                Books.OnLayout(layout);
                break;
        }

        if (!errand.IsUnderWay)
            GoOn();
    }

    private void WhileHandingOver(object message)
    {
        switch (message)
        {
            case CheckpointManifest or KafkaException:
                if (message is KafkaException failure)
                    ports.Log.CheckpointFailed(number, failure.Message);
                isFlushing = true;
                errand.Start(FlushAsync);
                break;
            case Alarm.Rang when isFlushing:
                ports.Log.LastMessagesUnsent(number, ports.Store.PublishFailure ?? "the brokers did not answer in time");
                End();
                break;
            case Alarm.Rang:
                ports.Log.CheckpointFailed(number, "the brokers did not answer in time for the hand-over");
                End();
                break;
            case Flushed:
                End();
                break;
        }
    }

    /// <summary>Starts whatever is due, or sets the alarm for it.</summary>
    private void GoOn()
    {
        if (Books.NeedsReview)
        {
            if (Books.Review() is { } inheritances)
            {
                errand.Start(_ => Inherited.FetchAsync(inheritances, ports.Store));
                return;
            }

            if (stage == Claiming)
            {
                ports.Intake.Post(new StartPublishing(number));
                ports.Log.Publishing(number, Books.Cursor.Next);
                Enter(Publishing);
            }
        }

        if (Books.UntilCheckpoint() is { Ticks: > 0 } wait)
            alarm.Set(wait);
        else
            Books.Save(errand.Start());
    }

    private void Restore() => errand.Start(cancellation => ports.Store.FindAsync(number, cancellation));

    private void Commit(BooksSaved saved)
    {
        if (saved.Saved is null)
        {
            Handle(new KafkaException(new Error(ErrorCode.Local_Fail, "a book could not be saved")));
            return;
        }

        var checkpoint = Books.Draft(saved.Saved, saved.Request.Offset);
        errand.Start(cancellation => ports.Store.CommitAsync(number, checkpoint, cancellation));
    }

    private async Task<Flushed> FlushAsync(CancellationToken cancellation)
    {
        await ports.Store.FlushAsync(number).WaitAsync(cancellation);
        return new Flushed();
    }

    private void Enter(PartitionStage next) => Context.Parent.Tell(new StageEntered(number, stage = next));

    private void End()
    {
        ports.Log.HandedOver(number);
        Context.Stop(Self);
    }

    private sealed record Flushed;
}
