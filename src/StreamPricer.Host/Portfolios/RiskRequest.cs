using StreamPricer.Host.Valuation;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Risk;

namespace StreamPricer.Host.Portfolios;

/// <summary>What a row of a risk report is about.</summary>
internal enum RiskLevel
{
    Position,
    Expiry,
    Underlying,
    Total,
    Scenario,
    TotalScenario,
}

/// <summary>What <c>risk</c> or its route is asked for.</summary>
internal sealed record RiskRequest(RiskLevel[] Levels, Scenario[] Scenarios)
{
    private const string UsualSpotShifts = "-10%:10%:2%", UsualVolShifts = "-4%:4%:2%";
    private const string Shift = "a shift like -5% or 0.05";

    private static readonly (string Word, RiskLevel Level)[] Words =
        [.. Enum.GetValues<RiskLevel>().Select(level => (char.ToLowerInvariant($"{level}"[0]) + $"{level}"[1..], level))];

    private static readonly Parameter By = new("by", "list", $"Only these rows: {string.Join(", ", Words.Select(word => word.Word))}.");
    private static readonly Parameter SpotShifts = new("spot-shifts", "list", $"The spot's relative moves. [default: {UsualSpotShifts}]");
    private static readonly Parameter VolShifts =
        new("vol-shifts", "list", $"Added to every vol: 2% is two points. [default: {UsualVolShifts}]");
    private static readonly Parameter Days = new("days", "list", "Calendar days that pass. [default: 0]");
    private static readonly Parameter Rule =
        new("rule", "name", "What stays as the spot moves: sticky-strike, sticky-moneyness or sticky-local-vol. [default: sticky-strike]");

    public static Parameter[] Parameters => [By, SpotShifts, VolShifts, Days, Rule];

    public static string Word(RiskLevel level) => Words[(int)level].Word;

    public static RiskRequest Read(Arguments given)
    {
        var levels = given.List<RiskLevel>(By, string.Join(',', Enum.GetNames<RiskLevel>()), "", text => given.Meaning(By, text, Words));
        double[] spots = given.List(SpotShifts, UsualSpotShifts, "a shift above -100%, like -5% or 0.05", SpotShiftOf);
        double[] vols = given.List(VolShifts, UsualVolShifts, Shift, ShiftOf);
        var waits = given.List(Days, "0", "a number of days", WaitOf);
        var rule = given.Choice(
            Rule,
            ("sticky-strike", SpotRule.StickyStrike),
            ("sticky-moneyness", SpotRule.StickyMoneyness),
            ("sticky-local-vol", SpotRule.StickyLocalVol)) ?? SpotRule.StickyStrike;
        if ((long)spots.Length * vols.Length * waits.Length > Arguments.MostItems)
            throw given.Refusal(SpotShifts, $"with the vol shifts and days it makes more than {Arguments.MostItems} scenarios");

        bool wantsScenarios = levels.Any(level => level is RiskLevel.Scenario or RiskLevel.TotalScenario);
        var scenarios = from wait in waits from vol in vols from spot in spots select new Scenario(spot, vol, wait, rule);
        return new(levels, wantsScenarios ? [.. scenarios] : []);
    }

    private static TimeSpan? WaitOf(string text) => Tenor.ReadDays(text) is { Months: 0 } tenor ? tenor.Span : null;

    private static double? SpotShiftOf(string text) => ShiftOf(text) is > -1 and var shift ? shift : null;

    /// <summary>From 1 up it needs its sign, since 5 more likely means 5% than 500%.</summary>
    private static double? ShiftOf(string text) => Measure.Read(text) switch
    {
        { Unit: "%" } percent => percent.Hundredths,
        { Unit: "", Number: > -1 and < 1 } share => share.Value,
        _ => null,
    };
}
