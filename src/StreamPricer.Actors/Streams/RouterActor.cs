using Akka.Actor;

namespace StreamPricer.Actors.Streams;

/// <summary>
/// The middle of the graph, and the supervisor of the underlyings' actors. It acknowledges an input only while there is room,
/// and gives outputs only on demand, which carries back-pressure from one side of the actors to the other.
/// </summary>
internal sealed class RouterActor(PricerOptions options) : UntypedActor
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);

    private readonly Router router = new(options, Context);
    private ITimer? ticks;
    private IActorRef? unacknowledged;
    private IActorRef? demand;
    private Status? ending;
    private bool broken;

    internal enum Signal
    {
        Start,
        Acknowledge,
        End,
        Demand,
        Tick,
    }

    // A failure is an output of the stream, so Akka's log would tell of it twice.
    protected override SupervisorStrategy SupervisorStrategy() =>
        new OneForOneStrategy(maxNrOfRetries: -1, withinTimeMilliseconds: -1, _ => Directive.Restart, loggingEnabled: false);

    protected override void PreStart()
    {
        var self = Self;
        ticks = options.Clock?.CreateTimer(_ => self.Tell(Signal.Tick), null, TickInterval, TickInterval);
    }

    protected override void PostStop()
    {
        ticks?.Dispose();
        demand?.Tell(new Status.Failure(new OperationCanceledException("The pricer was stopped.")));
    }

    protected override void OnReceive(object message)
    {
        try
        {
            Handle(message);
            Respond();
        }
        catch (Exception failure)
        {
            // A restart would forget every book and leave both ends of the stream waiting. Fail the stream instead.
            (ending, broken) = (new Status.Failure(failure), true);
            Respond();
        }
    }

    private void Handle(object message)
    {
        switch (message)
        {
            case Signal.Demand:
                demand = Sender;
                break;
            case Signal.Start:
                unacknowledged = Sender;
                break;
            case PricerInput input:
                unacknowledged = Sender;
                router.OnInput(input);
                break;
            case Signal.Tick:
                if (ending is null)
                    router.OnTick();
                break;
            case Signal.End or Status.Failure:
                ending ??= message as Status ?? new Status.Success(null);
                router.OnEnd();
                break;
            default:
                router.OnAnswer(Sender, message);
                break;
        }
    }

    private void Respond()
    {
        if (demand is not null && NextAnswer() is { } answer)
        {
            demand.Tell(answer);
            demand = null;
        }

        if (unacknowledged is not null && !broken && router.HasRoom)
        {
            unacknowledged.Tell(Signal.Acknowledge);
            unacknowledged = null;
        }
    }

    /// <summary>Some outputs; after the last of them, an empty list or the stream's failure; null if there is nothing to say yet.</summary>
    private object? NextAnswer()
    {
        if (broken)
            return ending;
        var ready = router.TakeOutputs();
        if (ready.Count > 0)
            return ready;
        return ending is null || !router.IsDrained ? null : ending as Status.Failure ?? (object)ready;
    }
}
