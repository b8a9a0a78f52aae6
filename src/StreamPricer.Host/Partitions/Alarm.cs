using Akka.Actor;

namespace StreamPricer.Host.Partitions;

/// <summary>An actor's one timer, on a clock that a test can move. Setting it again voids a ring that is already in the mailbox.</summary>
internal sealed class Alarm(TimeProvider clock, IActorRef actor) : IDisposable
{
    // A timer counts whole milliseconds.
    private static readonly TimeSpan Shortest = TimeSpan.FromMilliseconds(1);

    private ITimer? timer;
    private Rang? awaited;

    public void Set(TimeSpan wait)
    {
        timer?.Dispose();
        awaited = new Rang();
        timer = clock.CreateTimer(rang => actor.Tell(rang), awaited, wait > Shortest ? wait : Shortest, Timeout.InfiniteTimeSpan);
    }

    public bool IsCurrent(Rang rang) => rang == awaited;

    public void Dispose() => timer?.Dispose();

    internal sealed class Rang;
}
