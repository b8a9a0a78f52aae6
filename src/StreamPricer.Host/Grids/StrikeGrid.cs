using StreamPricer.Host.Valuation;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Grids;

/// <summary>A row for each tenor and strike: the vol and the implied distribution, or the local vol of each step between tenors.</summary>
/// <param name="tenors">Null for the listed expiries.</param>
/// <param name="strikes">Null to spread them over the distribution.</param>
/// <param name="inSteps">Whether to give the local vols.</param>
internal sealed class StrikeGrid(Tenor[]? tenors, StrikeChoice[]? strikes, bool inSteps) : GridTable(tenors)
{
    /// <summary>The probability that lies beyond each end of the strikes that are not chosen by the user.</summary>
    private const double Tail = 1e-4;

    /// <summary>Their spacing near the money, in deviations of the shortest tenor that they serve. It widens in the wings.</summary>
    private const double Spacing = 0.05;

    protected override string[] Columns { get; } = inSteps
        ? ["fromDays", "strike", "moneyness", "localVol"]
        : ["strike", "moneyness", "iv", "callDelta", "probability", "density"];

    protected override IEnumerable<(Section, GridRow)> Rows(Surface surface, DateTimeOffset[] expiries)
    {
        // A PDE wants the same moneyness at every step.
        var shared = strikes ?? (inSteps ? Spread(surface.At(expiries.Min()), surface.At(expiries.Max())) : null);
        var from = surface.Time;
        foreach (var section in expiries.Order().Select(surface.At))
        {
            foreach (var choice in shared ?? Spread(section, section))
            {
                var (strike, reason) = choice.On(surface, section, OptionType.Call);
                yield return (section, reason is null ? Row(section, [strike], () => Numbers(section, strike, from)) : Unavailable(reason));
            }

            from = section.Expiry;
        }
    }

    private static StrikeChoice[] Spread(Section shortest, Section longest)
    {
        double scale = shortest.Deviation(0);
        int Node(double probability) => double.Asinh(double.Log(longest.Quantile(probability) / longest.Forward) / scale) is var u
            && double.IsFinite(u) ? (int)double.CopySign(double.Ceiling(double.Abs(u) / Spacing), u) : 0;
        int first = int.Min(Node(Tail), 0), last = int.Max(Node(1 - Tail), 0);
        return [.. Enumerable.Range(first, last - first + 1).Select(node => Moneyness(scale * double.Sinh(node * Spacing)))];

        static StrikeChoice Moneyness(double log) => new(double.Exp(log), StrikeUnit.Forward);
    }

    private double[] Numbers(Section at, double strike, DateTimeOffset from) => inSteps
        ? [(from - at.Surface.Time).TotalDays, strike, strike / at.Forward, at.LocalVol(strike, from)]
        : [strike, strike / at.Forward, at.Vol(strike), at.CallDelta(strike), at.Probability(strike), at.Density(strike)];
}
