using StreamPricer.Math.Calibration;

namespace StreamPricer.Math.Risk;

/// <summary>A move of the market. Rates, yields and cash dividends stay as they are.</summary>
/// <param name="SpotShift">The spot's relative move, above −1. Where there is no spot, that of every forward.</param>
/// <param name="VolShift">What is added to every vol, after the rule has moved it.</param>
/// <param name="Elapsed">The time that passes. It leaves vols alone, and the spot too but for the dividends that go ex.</param>
/// <param name="Rule">How the smile answers the spot's move.</param>
public readonly record struct Scenario(
    double SpotShift = 0, double VolShift = 0, TimeSpan Elapsed = default, SpotRule Rule = SpotRule.StickyStrike);

/// <summary>What a position gains in a scenario.</summary>
/// <param name="Amount">Its value then, with any dividends received, less its value now. NaN if the scenario leaves it no forward.</param>
/// <param name="HasNoVol">Whether the shift took its vol to zero or below, so that it was valued at zero vol.</param>
public readonly record struct Profit(double Amount, bool HasNoVol = false);
