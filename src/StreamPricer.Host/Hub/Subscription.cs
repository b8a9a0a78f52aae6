using System.Threading.Channels;

namespace StreamPricer.Host.Hub;

/// <summary>One reader's view of an underlying. It holds only the latest surface, so a slow reader skips and delays nobody.</summary>
internal sealed class Subscription(bool wantsQuotes, Action<Subscription> onDisposed) : IDisposable
{
    private readonly Channel<HeldSurface> latest =
        Channel.CreateBounded<HeldSurface>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });

    public bool WantsQuotes => wantsQuotes;

    public void Offer(HeldSurface surface) => latest.Writer.TryWrite(surface);

    /// <summary>The latest surface, if this reader has not yet had it.</summary>
    public HeldSurface? Take() => latest.Reader.TryRead(out var surface) ? surface : null;

    /// <summary>Completes when there is a surface to take.</summary>
    public Task WaitAsync(CancellationToken cancellation) => latest.Reader.WaitToReadAsync(cancellation).AsTask();

    public void Dispose() => onDisposed(this);
}
