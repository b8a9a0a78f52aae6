using StreamPricer.Math.Calibration.Targets;

namespace StreamPricer.Math.Smiles.Spline;

/// <summary>How a curve stands to its quotes.</summary>
internal enum Grip
{
    /// <summary>It is no place to start from.</summary>
    None,

    /// <summary>It is near them, but may take good ones for outliers.</summary>
    Slipped,

    /// <summary>It follows them, so that neighbours may lean on it.</summary>
    Captured,
}

/// <summary>What <see cref="SplineFitter"/> keeps of one expiry from fit to fit.</summary>
internal sealed class CurveTrack(ExpiryTargets targets)
{
    public SplineSlice Slice { get; } = new(targets);

    public Grip Grip { get; set; }

    /// <summary>How many targets were outliers when it last took new quotes.</summary>
    public int KnownOutliers { get; set; }

    /// <summary>How many times it was started afresh with wider spreads, because no penalty could hold it to its quotes soundly.</summary>
    public int Retreats { get; set; }

    /// <summary>Its scale over its at-the-money deviation, once <see cref="CurveRefinement"/> has chosen one.</summary>
    public double? Zoom { get; set; }

    /// <summary>The expiry before it at the last fit.</summary>
    public CurveTrack? Earlier { get; set; }

    public Scanned Scanned { get; set; }

    public SmileFit Fit { get; set; }
}

/// <summary>Where the scans last found arbitrage, in log-moneyness.</summary>
/// <param name="Loads">Which loading of the table they saw.</param>
/// <param name="Butterfly">In the smile.</param>
/// <param name="Calendar">Against the expiry before.</param>
internal readonly record struct Scanned(long Loads, double? Butterfly, double? Calendar)
{
    public bool HasArbitrage => (Butterfly ?? Calendar) is not null;
}
