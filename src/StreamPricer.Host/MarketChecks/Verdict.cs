using System.Globalization;

namespace StreamPricer.Host.MarketChecks;

/// <summary>What an underlying's quotes say of the way that they were read.</summary>
/// <param name="Reading">How to take them, or null if they are absurd and nothing settles it.</param>
/// <param name="Text">What was changed, or the cause and its flag. Null if there is nothing to say.</param>
internal sealed record Verdict(Reading? Reading, string? Text = null)
{
    public static Verdict Sound { get; } = new(Reading.AsWritten);

    public static Verdict Absurd(string cause) => new(null, cause);

    /// <summary>A number to four figures, without an exponent where it can be.</summary>
    public static string Show(double value) => value is > 1e-12 and < 1e15
        ? decimal.Parse(value.ToString("G4", CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture)
            .ToString(CultureInfo.InvariantCulture)
        : value.ToString("G4", CultureInfo.InvariantCulture);
}
