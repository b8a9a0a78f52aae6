using System.Collections.ObjectModel;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Actors.Pricing;

/// <summary>How every underlying is kept and fitted.</summary>
public sealed record PricerSettings
{
    /// <summary>The settings of an underlying that has none of its own.</summary>
    public UnderlyingSettings Defaults { get; init; } = new();

    /// <summary>The settings of particular underlyings, by exact name. Each takes the place of <see cref="Defaults"/>.</summary>
    public IReadOnlyDictionary<string, UnderlyingSettings> Underlyings { get; init; } =
        ReadOnlyDictionary<string, UnderlyingSettings>.Empty;

    /// <summary>What is refused.</summary>
    public PricerLimits Limits { get; init; } = new();

    /// <summary>What each underlying remembers before its first quote, unless a checkpoint has a memory of its own for it.</summary>
    internal IReadOnlyDictionary<string, byte[]> Memories { get; init; } = ReadOnlyDictionary<string, byte[]>.Empty;

    /// <summary>The same settings, with each underlying starting from what its earlier surfaces teach.</summary>
    /// <param name="surfaces">Read once. One that is no later than its underlying's last, such as a repeat, is passed over.</param>
    public PricerSettings WithHistory(IEnumerable<Surface> surfaces)
    {
        ArgumentNullException.ThrowIfNull(surfaces);
        var history = new SurfaceHistory(this);
        foreach (var surface in surfaces)
            history.Add(surface);
        return this with { Memories = history.Memories() };
    }

    /// <summary>The settings in force for an underlying.</summary>
    public UnderlyingSettings For(string underlying) => Underlyings.GetValueOrDefault(underlying, Defaults);

    /// <summary>Throws now what an underlying's first quote would throw later.</summary>
    internal PricerSettings Checked()
    {
        foreach (var (underlying, settings) in Underlyings.Append(new("any", Defaults)))
        {
            ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(settings.Recency, TimeSpan.Zero, nameof(settings.MaxQuoteAge));
            _ = new SurfaceCalibrator(underlying, settings.Calibration);
        }

        return this;
    }
}

/// <summary>How one underlying is kept and fitted.</summary>
public sealed record UnderlyingSettings
{
    /// <summary>
    /// The age, in the quotes' own time, at which a quote is dropped. Null lets it stand until it is replaced, or a night passes.
    /// </summary>
    public TimeSpan? MaxQuoteAge { get; init; }

    /// <summary>Live, how long after its last new quote a surface is marked stale.</summary>
    public TimeSpan StaleAfter { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>Live, the least time from one surface to the next. At zero, a fit starts as soon as the last has ended.</summary>
    public TimeSpan MinFitInterval { get; init; } = TimeSpan.Zero;

    /// <summary>The model and its inputs.</summary>
    public CalibrationSettings Calibration { get; init; } = new();

    /// <summary>
    /// How long what may be out of date is still gone by: a surface that no other follows, or quotes from before lost records.
    /// </summary>
    internal TimeSpan Recency => MaxQuoteAge ?? TimeSpan.FromMinutes(5);
}
