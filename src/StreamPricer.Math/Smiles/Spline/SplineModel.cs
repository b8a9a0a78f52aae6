using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Targets;

namespace StreamPricer.Math.Smiles.Spline;

/// <summary>The default model: a log local-vol spline for each expiry, priced by the heat-kernel expansion.</summary>
internal sealed class SplineModel : ISmileModel
{
    public string Name => "spline";

    public bool ExcludesArbitrage => true;

    public bool Recollects => true;

    public ISmileFitter CreateFitter(CalibrationSettings settings, bool calendarApplies) =>
        new SplineFitter(settings.ExpansionOrder, calendarApplies);

    public Smile Read(SmileParameters parameters) => SplineSmile.Read(parameters);
}
