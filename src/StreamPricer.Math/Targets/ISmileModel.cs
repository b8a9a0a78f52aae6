using StreamPricer.Math.Calibration;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Targets;

/// <summary>A model that can be fitted, published and read back. <see cref="SmileModels"/> lists them.</summary>
internal interface ISmileModel
{
    string Name { get; }

    /// <summary>
    /// Whether its fit rules arbitrage out. If so, a flaw is a failed fit and is never published; if not, the surface is
    /// published as degraded.
    /// </summary>
    bool ExcludesArbitrage { get; }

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
    /// <summary>
    /// Sets <see cref="ExpiryFit.Result"/> of each expiry that <see cref="ExpiryFit.HasNewQuotes"/>, and of any other that
    /// it moves, and keeps each <see cref="ExpiryFit.Flaw"/> up to date.
    /// </summary>
    /// <param name="expiries">Earliest first. Each has at least one quote with a mid.</param>
    void Fit(IReadOnlyList<ExpiryFit> expiries);
}

/// <summary>A fitter's answer for one expiry.</summary>
/// <param name="Smile">The fitted model.</param>
/// <param name="Errors">The uncertainty that the spreads leave in it: see <see cref="SmileErrors"/>.</param>
/// <param name="Slack">At least 1: by how much the spreads were widened, where they are too tight to measure misses by.</param>
internal readonly record struct SmileResult(Smile Smile, double[] Errors, double Slack);
