using Akka.Actor;

namespace StreamPricer.Host.Partitions;

/// <summary>The one thing that an actor is waiting for. An answer to an earlier errand, or to an earlier life's, is told from it.</summary>
internal sealed class Errand(IActorRef actor) : IDisposable
{
    private CancellationTokenSource? running;
    private Guid? id;

    public bool IsUnderWay => id is not null;

    /// <summary>Drops the errand under way, and starts one whose answer another will send, with the id that this gives.</summary>
    public Guid Start()
    {
        Dispose();
        return (id = Guid.NewGuid()).Value;
    }

    /// <summary>Starts one on the thread pool. Its result, or its exception, comes back as an <see cref="Answer"/>.</summary>
    public void Start<T>(Func<CancellationToken, Task<T>> work)
        where T : notnull
    {
        var (started, cancellation) = (Start(), (running = new CancellationTokenSource()).Token);
        Task.Run(() => work(cancellation), cancellation).ContinueWith(
            done => actor.Tell(new Answer(started, done.IsFaulted ? done.Exception.InnerException! : done.Result)),
            CancellationToken.None,
            TaskContinuationOptions.NotOnCanceled | TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
    }

    /// <returns>Whether that is the errand under way, which it then no longer is.</returns>
    public bool Finish(Guid answered)
    {
        if (answered != id)
            return false;
        Dispose();
        return true;
    }

    public void Dispose()
    {
        running?.Cancel();
        running?.Dispose();
        (running, id) = (null, null);
    }

    internal sealed record Answer(Guid Id, object Result);
}
