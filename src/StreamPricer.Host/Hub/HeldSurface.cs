using StreamPricer.Actors.Messages;
using StreamPricer.Actors.Pricing;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Hub;

/// <summary>An underlying's latest update. Its message is written once, by the first reader and never by the pricer.</summary>
/// <param name="update">The update.</param>
/// <param name="freshAt">When the last update that had newer quotes arrived.</param>
internal sealed class HeldSurface(SurfaceUpdate update, DateTimeOffset freshAt)
{
    private readonly Lazy<byte[]> json = new(() => SurfaceMessage.ToBytes(update));
    private readonly Lazy<double?> atmVol = new(() => AtmVolOf(update.Surface));

    public SurfaceUpdate Update => update;

    public DateTimeOffset FreshAt => freshAt;

    public ReadOnlyMemory<byte> Json => json.Value;

    /// <summary>The vol at the forward, <see cref="Summary.Tenor"/> out.</summary>
    public double? AtmVol => atmVol.Value;

    private static double? AtmVolOf(Surface surface) => surface.Slices.Count == 0 ? null : surface.At(surface.Time + Summary.Tenor).AtmVol;
}
