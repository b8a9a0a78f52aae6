using StreamPricer.Math.Options;

namespace StreamPricer.Host.Simulation;

/// <summary>Lists strikes as exchanges do: round numbers, close together at the money, out to where options are worth a tick.</summary>
internal static class StrikeLadder
{
    private const double DeviationsBelow = 6;
    private const double DeviationsAbove = 4;
    private const double LowestMoneyness = 0.35;
    private const double HighestMoneyness = 3;

    public static IReadOnlyList<double> Around(TrueExpiry truth, DateTimeOffset expiry, MarketProfile profile)
    {
        double deviation = double.Sqrt(truth.AtmVariance);
        double Step(double strike) =>
            RoundStep(strike * profile.StrikeSpacing * (deviation + 0.5 * double.Abs(double.Log(strike / truth.Forward))));
        bool IsWorthListing(double strike, OptionType type) =>
            truth.EuropeanPrice(new OptionContract(expiry, strike, type, Premium: profile.Premium)) > profile.FineTick / 2;

        double lowest = truth.Forward * double.Max(LowestMoneyness, double.Exp(-DeviationsBelow * deviation));
        double highest = truth.Forward * double.Min(HighestMoneyness, double.Exp(DeviationsAbove * deviation));
        double centre = double.Round(truth.Forward / Step(truth.Forward)) * Step(truth.Forward);
        var strikes = new SortedSet<double>();
        for (double strike = centre; strike > lowest && IsWorthListing(strike, OptionType.Put); strike = Below(strike, Step(strike)))
            strikes.Add(strike);
        for (double strike = centre; strike < highest && IsWorthListing(strike, OptionType.Call); strike = Above(strike, Step(strike)))
            strikes.Add(strike);
        return [.. strikes];
    }

    private static double Below(double strike, double step) => (double.Ceiling(strike / step) - 1) * step;

    private static double Above(double strike, double step) => (double.Floor(strike / step) + 1) * step;

    /// <summary>The largest of 0.5, 1, 2.5, 5, 10, 25 and so on that does not exceed <paramref name="step"/>; at least 0.5.</summary>
    private static double RoundStep(double step)
    {
        if (step < 1)
            return 0.5;

        double power = double.Round(double.Exp10(double.Floor(double.Log10(step))));
        return power * (step >= 5 * power ? 5 : step >= 2.5 * power ? 2.5 : 1);
    }
}
