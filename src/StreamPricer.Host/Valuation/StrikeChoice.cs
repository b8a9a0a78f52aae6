using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Valuation;

/// <summary>What a strike is counted in.</summary>
internal enum StrikeUnit
{
    Cash,
    Forward,
    Spot,
    Delta,
}

/// <summary>A strike as people type it: <c>2800</c>, <c>95%</c>, <c>95% spot</c>, <c>ATM</c> or <c>25d</c>.</summary>
/// <param name="Amount">The strike, its ratio to the forward or the spot, or the undiscounted delta.</param>
/// <param name="Unit">Which of those.</param>
/// <param name="Side">Whose delta it is, if the text says.</param>
internal readonly record struct StrikeChoice(double Amount, StrikeUnit Unit = StrikeUnit.Cash, OptionType? Side = null)
{
    public const string Expected = "a positive number, a percentage like 95%, ATM, or a delta like 25d";

    public static StrikeChoice? Read(string text) => Measure.Read(text) switch
    {
        null => TypedText.Key(text) switch
        {
            "atm" or "atmf" => new(1, StrikeUnit.Forward),
            "atms" => new(1, StrikeUnit.Spot),
            _ => null,
        },
        { Number: > 0, Unit: "" } cash => new(cash.Value),
        { Number: > 0, Unit: "%" or "%f" or "%fwd" or "%forward" } share => new(share.Hundredths, StrikeUnit.Forward),
        { Number: > 0, Unit: "%s" or "%spot" } share => new(share.Hundredths, StrikeUnit.Spot),
        var other => Delta(other.Value),
    };

    /// <summary>The strike, or NaN with the reason that there is none.</summary>
    public (double Strike, string? Reason) On(Surface surface, Section section, OptionType type) => Unit switch
    {
        StrikeUnit.Cash => (Amount, null),
        StrikeUnit.Forward => (Amount * section.Forward, null),
        StrikeUnit.Spot => surface.Spot is { } spot ? (Amount * spot, null) : (double.NaN, "the surface has no spot"),
        _ => section.StrikeAtDelta(Amount, Side ?? type) is > 0 and var strike ? (strike, null) : (double.NaN, "no strike has that delta"),
    };

    /// <summary>In per cent. Under 1 is refused, since 0.25d more likely means 25d than what it says.</summary>
    private static StrikeChoice? Delta(Measure measure)
    {
        string unit = measure.Unit.Replace("delta", "d").Replace('δ', 'd');
        OptionType? side = unit is "dp" or "dput" || measure.Number < 0 ? OptionType.Put : unit is "dc" or "dcall" ? OptionType.Call : null;
        bool isDelta = unit is "d" or "dp" or "dput" || side == OptionType.Call;
        double delta = double.Abs(measure.Hundredths);
        return isDelta && delta is >= 0.01 and < 1 ? new(delta, StrikeUnit.Delta, side) : null;
    }
}
