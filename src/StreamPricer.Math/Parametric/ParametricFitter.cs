using StreamPricer.Math.Smiles;
using StreamPricer.Math.Targets;

namespace StreamPricer.Math.Parametric;

/// <summary>Refits the expiries whose quotes changed, and those that share parameters with them; then looks for arbitrage.</summary>
internal sealed class ParametricFitter(ParametricModel model, bool calendarApplies) : ISmileFitter
{
    // Where each expiry has its own future, an earlier one says nothing of a later one's first months.
    private readonly Coupling coupling = model.Coupling == Coupling.Bootstrapped && !calendarApplies ? Coupling.Alone : model.Coupling;

    private ExpiryFit[] known = [];
    private double[]? jointPoint;

    public void Fit(IReadOnlyList<ExpiryFit> expiries)
    {
        var (previous, current) = (known, known = [.. expiries]);
        bool IsChanged(int i) => current[i].HasNewQuotes || i >= previous.Length || previous[i] != current[i];

        int first = 0;
        while (first < current.Length && !IsChanged(first))
            first++;
        if (coupling == Coupling.Joint && (first < current.Length || previous.Length != current.Length))
        {
            jointPoint = new QuoteProblem(model, current, earlier: null).Solve(model.Coordinates(current), jointPoint);
            first = 0;
        }

        Smile? earlier = current.Take(first).LastOrDefault(expiry => expiry.Result is not null)?.Result?.Smile;
        for (int i = first; i < current.Length; i++)
        {
            var expiry = current[i];
            if (coupling == Coupling.Bootstrapped)
                FitOne(expiry, current[i..], ((ParametricSmile?)earlier)?.Formula);
            else if (coupling == Coupling.Alone && (expiry.HasNewQuotes || expiry.State is null))
                FitOne(expiry, [expiry], null);
            expiry.Flaw = expiry.Result is { Smile.Table: var table }
                ? expiry.DescribeFlaw(
                    ButterflyScan.FindArbitrage(table),
                    calendarApplies && earlier is not null ? FindCrossing(earlier.Table, table) : null)
                : $"the {model.Name} model has no positive vol around the money";
            earlier = expiry.Result?.Smile ?? earlier;
        }
    }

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

    private void FitOne(ExpiryFit expiry, ExpiryFit[] onwards, SmileFormula? earlier) =>
        expiry.State = new QuoteProblem(model, [expiry], earlier).Solve(model.Coordinates(onwards), (double[]?)expiry.State);
}
