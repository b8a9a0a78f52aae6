using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Calibration;

/// <summary>Refuses impossible <see cref="CalibrationSettings"/>, naming the setting.</summary>
internal static class SettingsCheck
{
    /// <returns>The model that they name.</returns>
    public static ISmileModel Verify(CalibrationSettings settings)
    {
        Guard.Within(settings.ExpansionOrder, 0, 2, "expansionOrder");
        Guard.Within(settings.SkewStickiness ?? 1, -5, 5, "skewStickiness");
        foreach (var lump in settings.Events)
            Guard.NotNegative(lump.Days, "an event's days");
        foreach (var dividend in settings.Dividends)
            Guard.NotNegative(dividend.Amount, "a dividend's amount");

        double previous = -1;
        foreach (var point in settings.Rates)
        {
            Guard.Within(point.Rate, -1, 1, "a rate, as a decimal,");
            if (Guard.NotNegative(point.Years, "a rate's years") <= previous)
                throw new ArgumentException(
                    FormattableString.Invariant($"The rates' years must rise, but {point.Years} follows {previous}."));
            previous = point.Years;
        }

        return SmileModels.Find(settings.Model)
            ?? throw new ArgumentException($"The model must be one of {string.Join(", ", SmileModels.Names)}, but is '{settings.Model}'.");
    }
}
