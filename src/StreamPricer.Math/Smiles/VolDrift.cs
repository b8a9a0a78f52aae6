namespace StreamPricer.Math.Smiles;

/// <summary>How far an implied vol wanders while nobody looks.</summary>
internal static class VolDrift
{
    /// <summary>The lognormal vol of a one-month implied vol. Shorter ones move more, as one over the root of their life.</summary>
    private const double VolOfMonthVol = 1.2;

    /// <summary>One standard deviation of the change in the log vol.</summary>
    /// <param name="age">The years since it was seen.</param>
    /// <param name="years">The years now left to expiry.</param>
    public static double Over(double age, double years) => age > 0 ? VolOfMonthVol * double.Sqrt(age / (12 * (years + age))) : 0;
}
