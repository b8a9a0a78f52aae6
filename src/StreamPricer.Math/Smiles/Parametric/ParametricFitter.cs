using StreamPricer.Math.Calibration.Targets;

namespace StreamPricer.Math.Smiles.Parametric;

/// <summary>Refits the expiries whose quotes changed, and those that share parameters with them; then looks for arbitrage.</summary>
internal sealed class ParametricFitter(ParametricModel model, bool calendarApplies) : ISmileFitter
{
    // Where each expiry has its own future, an earlier one says nothing of a later one's first months.
    private readonly Coupling coupling = model.Coupling == Coupling.Bootstrapped && !calendarApplies ? Coupling.Alone : model.Coupling;

    private Known[] known = [];
    private double[]? jointPoint;

    public void Fit(ReadOnlySpan<ExpiryTargets> expiries, Span<SmileFit> fits)
    {
        ExpiryTargets[] current = [.. expiries];
        var previous = known;
        known = Array.ConvertAll(
            current, expiry => Array.Find(previous, old => old.Quotes == expiry.Quotes) ?? new(expiry.Quotes, -1, null, default));
        bool HasNewQuotes(int i) => known[i].Revision != current[i].Revision;

        int first = 0;
        while (first < current.Length && first < previous.Length && previous[first].Quotes == known[first].Quotes && !HasNewQuotes(first))
            first++;
        SmileResult?[]? joint = null;
        if (coupling == Coupling.Joint && (first < current.Length || previous.Length != current.Length))
        {
            (jointPoint, joint) = new QuoteProblem(model, current, earlier: null).Solve(model.Coordinates(current), jointPoint);
            first = 0;
        }

        Smile? earlier = known.Take(first).LastOrDefault(expiry => expiry.Fit.Result is not null)?.Fit.Result?.Smile;
        for (int i = first; i < current.Length; i++)
        {
            var (point, result) = coupling switch
            {
                Coupling.Joint => (null, joint![i]),
                Coupling.Bootstrapped => FitFirst(current[i..], ((ParametricSmile?)earlier)?.Formula, known[i].Point),
                _ when HasNewQuotes(i) || known[i].Point is null => FitFirst([current[i]], null, known[i].Point),
                _ => (known[i].Point, known[i].Fit.Result),
            };
            known[i] = new(current[i].Quotes, current[i].Revision, point, new(result, FlawOf(current[i], result?.Smile, earlier)));
            earlier = result?.Smile ?? earlier;
        }

        for (int i = 0; i < known.Length; i++)
            fits[i] = known[i].Fit;
    }

    private string? FlawOf(ExpiryTargets expiry, Smile? smile, Smile? earlier) => smile is { Table: var table }
        ? expiry.DescribeFlaw(
            ButterflyScan.FindArbitrage(table), calendarApplies && earlier is not null ? FindCrossing(earlier.Table, table) : null)
        : $"the {model.Name} model has no positive vol around the money";

    /// <summary>
    /// Tails that are all but parallel cross somewhere, however far out. That counts only while the earlier option is
    /// still worth something in double precision, which ends within 40 deviations.
    /// </summary>
    private static double? FindCrossing(SmileTable earlier, SmileTable later)
    {
        double low = double.Min(earlier.Low.Edge, later.Low.Edge), high = double.Max(earlier.High.Edge, later.High.Edge);
        double? suspect = CalendarScan.FindArbitrage(earlier, later);
        return suspect is not { } k || (k > 0.999 * low && k < 0.999 * high) ? suspect : Outwards(low) ?? Outwards(high);

        double? Outwards(double edge)
        {
            for (double at = edge / 100; double.Abs(at) < 700; at *= 1.02)
            {
                double floor = earlier.At(at).LogDeviation;
                if (at / edge > 1 && double.Abs(at) > 40 * double.Exp(floor))
                    break;
                if (!(later.At(at).LogDeviation > floor))
                    return at;
            }

            return null;
        }
    }

    private (double[]? Point, SmileResult? Result) FitFirst(ExpiryTargets[] onwards, SmileFormula? earlier, double[]? last)
    {
        var (point, results) = new QuoteProblem(model, [onwards[0]], earlier).Solve(model.Coordinates(onwards), last);
        return (point, results[0]);
    }

    /// <summary>One expiry as of the last fit, with the point to start the next from.</summary>
    private sealed record Known(QuoteTargets Quotes, long Revision, double[]? Point, SmileFit Fit);
}
