using System.Text;
using StreamPricer.Actors.Messages;
using StreamPricer.Actors.Pricing;

namespace StreamPricer.Host.Service;

/// <summary>One underlying's way out: its surfaces at once, and behind them, at their own pace, the Greeks of what has changed.</summary>
internal sealed class UnderlyingOutlet : IDisposable
{
    // An underlying's Greeks rest this many times as long as they took to write.
    private const int RestPerWork = 4;

    private readonly SurfacePublisher publisher;
    private readonly byte[] key;
    private readonly CancellationTokenSource closing = new();
    private readonly CancellationToken closed;
    private readonly TaskCompletionSource flushing = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly LatestLane surfaces, greeks;
    private SurfaceUpdate? greeksSent;
    private TimeSpan greeksWork;
    private long offered;

    public UnderlyingOutlet(string underlying, SurfacePublisher publisher)
    {
        (this.publisher, key, closed) = (publisher, Encoding.UTF8.GetBytes(underlying), closing.Token);
        (surfaces, greeks) = (new LatestLane(TrySendSurfaceAsync, closed), new LatestLane(TrySendGreeksAsync, closed, RestAsync));
    }

    public void Offer(SurfaceUpdate update)
    {
        Volatile.Write(ref offered, TimeProvider.System.GetTimestamp());
        surfaces.Offer(update);
    }

    /// <summary>Sends what is left without resting.</summary>
    public async Task FlushAsync()
    {
        flushing.TrySetResult();
        await surfaces.Idle;
        await greeks.Idle;
    }

    public void Dispose()
    {
        closing.Cancel();
        closing.Dispose();
    }

    private async Task<bool> TrySendSurfaceAsync(SurfaceUpdate update)
    {
        bool sent = await publisher.TrySendSurfaceAsync(key, update, Volatile.Read(ref offered), closed);
        if (sent)
            greeks.Offer(update);

        // Once none of its Greeks stand, the surface that they came from is only a weight on the memory.
        if (greeksSent is { } old && GreeksMessage.Changed(update, old).Count() == update.Surface.Slices.Count)
            Interlocked.CompareExchange(ref greeksSent, null, old);
        return sent;
    }

    private async Task<bool> TrySendGreeksAsync(SurfaceUpdate update)
    {
        await publisher.GreeksTurns.WaitAsync(CancellationToken.None);
        long started = TimeProvider.System.GetTimestamp();

        // The messages are written and queued by the time that this returns. The wait for the brokers needs no turn.
        var sending = publisher.TrySendGreeksAsync(
            key, () => GreeksMessage.Changed(update, greeksSent).Select(slice => GreeksMessage.ToBytes(update, slice)), closed);
        greeksWork = TimeProvider.System.GetElapsedTime(started);
        publisher.GreeksTurns.Release();

        // After a failure nobody knows which expiries arrived, so all go again.
        bool sent = await sending;
        greeksSent = sent ? update : null;
        return sent;
    }

    private async Task RestAsync()
    {
        var rest = RestPerWork * greeksWork > publisher.GreeksInterval ? RestPerWork * greeksWork : publisher.GreeksInterval;
        await flushing.Task.WaitAsync(rest, closed).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
