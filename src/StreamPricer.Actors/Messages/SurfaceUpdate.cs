using System.Text;
using StreamPricer.Actors.Messages;
using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Surfaces;

// The released namespace, which programs name. The file is here because the messages are written from it.
namespace StreamPricer.Actors.Pricing;

/// <summary>A surface as it is published.</summary>
/// <param name="Surface">The surface.</param>
/// <param name="Sequence">Rises with every update of the underlying. Drop an update whose sequence is not above the last one seen.</param>
public sealed record SurfaceUpdate(Surface Surface, long Sequence)
{
    /// <summary>The underlying's name.</summary>
    public string Underlying => Surface.Underlying;

    /// <summary>The last record of the quote topic that changed the book; null for quotes that came from elsewhere.</summary>
    public SourcePosition? Source { get; init; }

    /// <summary>How long the fit took. Zero in a replay, which reads no clock, and where only the status changed.</summary>
    public TimeSpan FitTime { get; init; }

    /// <summary>From the producing of the oldest record that is new in this surface to the end of the fit.</summary>
    public TimeSpan? Latency { get; init; }

    /// <summary>The quotes that it was fitted to, by expiry and strike, where they were asked for.</summary>
    public IReadOnlyList<OptionQuote>? Quotes { get; init; }

    /// <summary>The strikes that have a quote, by expiry.</summary>
    internal IReadOnlyList<ListedStrikes> Listed { get; init; } = [];

    /// <summary>The quotes that its book has turned away, up to now and not only up to this update.</summary>
    internal UnusedQuotes? Unused { get; init; }

    /// <summary>The surface message, on one line.</summary>
    public string ToJson() => Encoding.UTF8.GetString(SurfaceMessage.ToBytes(this));

    /// <summary>What goes out in place of an update that cannot, so that the one before it does not stand.</summary>
    internal SurfaceUpdate Emptied(string reason) => this with { Surface = Surface.Empty(Underlying, Surface.Model, Surface.Time, reason) };
}
