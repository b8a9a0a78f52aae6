using StreamPricer.Math.Smiles;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Calibration.Targets;

/// <summary>A model that can be fitted, published and read back. <see cref="SmileModels"/> lists them.</summary>
internal interface ISmileModel
{
    string Name { get; }

    /// <summary>
    /// Whether its fit rules arbitrage out. If so, a flaw is a failed fit and is never published; if not, the surface is
    /// published as degraded.
    /// </summary>
    bool ExcludesArbitrage { get; }

    /// <summary>Whether its fit heeds <see cref="ExpiryTargets.Recollections"/>.</summary>
    bool Recollects => false;

    /// <summary>A fitter for one underlying. It may keep what it likes from one fit to the next.</summary>
    /// <param name="settings">The underlying's settings.</param>
    /// <param name="calendarApplies">False where each expiry has its own future.</param>
    ISmileFitter CreateFitter(CalibrationSettings settings, bool calendarApplies);

    /// <exception cref="FormatException">The parameters are not this model's.</exception>
    Smile Read(SmileParameters parameters);
}

/// <summary>Fits one underlying's expiries, again and again.</summary>
internal interface ISmileFitter
{
    /// <summary>Fits the expiries whose <see cref="ExpiryTargets.Revision"/> is new to it, and any others that they move.</summary>
    /// <param name="expiries">Earliest first. Each has at least one quote with a mid.</param>
    /// <param name="fits">Receives an answer for each. One that has not moved has the same result as last time.</param>
    void Fit(ReadOnlySpan<ExpiryTargets> expiries, Span<SmileFit> fits);
}

/// <summary>A fitter's answer for one expiry.</summary>
/// <param name="Result">Null if the model could not be fitted, in which case the flaw says why.</param>
/// <param name="Flaw">The arbitrage in this smile, or between it and the one before, in words; null if there is none.</param>
internal readonly record struct SmileFit(SmileResult? Result, string? Flaw);

/// <summary>A smile, and how well it is known.</summary>
/// <param name="Smile">The fitted model.</param>
/// <param name="Errors">The uncertainty that the spreads leave in it: see <see cref="SmileErrors"/>.</param>
/// <param name="Slack">At least 1: by how much the spreads were widened, where they are too tight to measure misses by.</param>
internal readonly record struct SmileResult(Smile Smile, double[] Errors, double Slack);
