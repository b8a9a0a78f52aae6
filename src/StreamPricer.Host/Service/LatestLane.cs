using StreamPricer.Actors.Pricing;

namespace StreamPricer.Host.Service;

/// <summary>
/// Sends one underlying's updates one at a time, keeping only the newest of those that wait. So neither a slow broker nor an outage
/// leaves a backlog: what goes out afterwards is the present surface.
/// </summary>
/// <param name="trySend">Sends an update, and says whether that worked.</param>
/// <param name="closed">Ends the lane.</param>
/// <param name="rest">Awaited after each try.</param>
internal sealed class LatestLane(Func<SurfaceUpdate, Task<bool>> trySend, CancellationToken closed, Func<Task>? rest = null)
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(200);

    private readonly Lock offering = new();
    private SurfaceUpdate? waiting;
    private long newest = long.MinValue;
    private Task? sending;

    /// <summary>Completes when nothing is left to send.</summary>
    public Task Idle
    {
        get
        {
            lock (offering)
                return sending ?? Task.CompletedTask;
        }
    }

    public void Offer(SurfaceUpdate update)
    {
        lock (offering)
        {
            if (update.Sequence <= newest)
                return;
            (waiting, newest) = (update, update.Sequence);
            sending ??= Task.Run(SendAllAsync, CancellationToken.None);
        }
    }

    private async Task SendAllAsync()
    {
        for (var update = TakeOr(null); update is not null;)
        {
            // What has been sent is not held through the rest.
            update = await trySend(update) ? null : update;
            await (rest?.Invoke() ?? Task.CompletedTask);
            if (update is not null)
                await Task.Delay(RetryInterval, closed).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            update = TakeOr(update);
        }
    }

    private SurfaceUpdate? TakeOr(SurfaceUpdate? unsent)
    {
        lock (offering)
        {
            var next = closed.IsCancellationRequested ? null : waiting ?? unsent;
            (waiting, sending) = (null, next is null ? null : sending);
            return next;
        }
    }
}
