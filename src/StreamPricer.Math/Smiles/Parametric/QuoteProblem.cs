using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using StreamPricer.Math.Calibration.Targets;

namespace StreamPricer.Math.Smiles.Parametric;

/// <summary>One set of parameters against the mids of one or more expiries. A quote with one side only is scored, but not fitted.</summary>
internal sealed class QuoteProblem
{
    private readonly ParametricModel model;
    private readonly SmileFormula? earlier;
    private readonly Mids[] expiries;

    public QuoteProblem(ParametricModel model, ExpiryTargets[] expiries, SmileFormula? earlier)
    {
        (this.model, this.earlier) = (model, earlier);
        this.expiries = Array.ConvertAll(expiries, Load);
    }

    /// <returns>The point found, to start from next time, and each expiry's result; null where there is none.</returns>
    public (double[]? Point, SmileResult?[] Results) Solve(Coordinate[] coordinates, double[]? last)
    {
        var fit = new RobustFit(coordinates, expiries.Sum(mids => mids.Deviations.Length), Misses);
        var covariance = fit.Solve(last) ? fit.Covariance : null;
        var misses = fit.Misses;
        List<SmileResult?> results = [];
        foreach (var mids in expiries)
        {
            double years = mids.Expiry.Years, slack = Slack(misses[..mids.Deviations.Length]);
            misses = misses[mids.Deviations.Length..];
            var smile = covariance is null
                ? null
                : ParametricSmile.Of(model.Formula(fit.Point, years, earlier), mids.LogMoneyness[0], mids.LogMoneyness[^1]);
            results.Add(smile is null ? null : new(smile, Errors(smile, years, coordinates, fit.Point, covariance!), slack));
        }

        return (covariance is null ? null : fit.Point, [.. results]);
    }

    /// <summary>
    /// The largest miss that a neighbour shares. With so few parameters a run of misses is the model's fault,
    /// so only a lone one, several times larger than any run, is put down to its quote.
    /// </summary>
    private static double Slack(ReadOnlySpan<double> misses)
    {
        double slack = misses.Length < 3 ? double.PositiveInfinity : 1;
        for (int i = 1; i < misses.Length; i++)
            slack = double.Max(slack, double.Abs(double.MinMagnitude(misses[i - 1], misses[i])));
        return slack;
    }

    private Mids Load(ExpiryTargets expiry)
    {
        var targets = expiry.Quotes;
        var (logMoneyness, deviations, scales) = (new double[targets.MidCount], new double[targets.MidCount], new double[targets.MidCount]);
        for (int i = 0, at = 0; i < targets.Count; i++)
        {
            if (!targets.HasMid(i))
                continue;
            logMoneyness[at] = targets.LogMoneyness[i];
            deviations[at] = (double.Exp(targets.Lows[i]) + double.Exp(targets.Highs[i])) / 2;
            scales[at] = double.Sqrt(targets.Weights[i]) / (targets.Halves[i] * deviations[at]);
            at++;
        }

        return new(expiry, logMoneyness, deviations, scales, model.Bind(logMoneyness, expiry.Years, earlier));
    }

    /// <summary>Misses are in the deviation, not its log, so that they still point the way where an expansion is negative.</summary>
    private void Misses(double[] point, Span<double> misses)
    {
        foreach (var mids in expiries)
        {
            var own = misses[..mids.Deviations.Length];
            Evaluate(mids.Evaluate, point, own);
            TensorPrimitives.Subtract(own, mids.Deviations, own);
            TensorPrimitives.Multiply(own, mids.Scales, own);
            misses = misses[own.Length..];
        }
    }

    private static void Evaluate(DeviationsAt evaluate, double[] point, Span<double> deviations)
    {
        try
        {
            evaluate(point, deviations);
        }
        catch (ArithmeticException)
        {
            deviations.Fill(double.NaN);
        }
    }

    /// <summary>Carries the parameters' covariance to the log vol at the nodes of <see cref="SmileErrors"/>.</summary>
    private double[] Errors(ParametricSmile smile, double years, Coordinate[] coordinates, double[] point, Matrix<double> covariance)
    {
        double[] strikes = [.. Enumerable.Range(0, SmileErrors.Count).Select(i => smile.LogMoneynessOf(SmileErrors.NodeOf(i)))];
        var evaluate = model.Bind(strikes, years, earlier);
        var (centre, moved) = (new double[strikes.Length], new double[strikes.Length]);
        Evaluate(evaluate, point, centre);
        var response = Matrix<double>.Build.Dense(strikes.Length, point.Length);
        for (int j = 0; j < point.Length; j++)
        {
            double[] bumped = [.. point];
            bumped[j] += coordinates[j].Bump;
            Evaluate(evaluate, bumped, moved);
            for (int i = 0; i < strikes.Length; i++)
                response[i, j] = (moved[i] / centre[i] - 1) * coordinates[j].Scale / coordinates[j].Bump;
        }

        var variances = (response * covariance).PointwiseMultiply(response).RowSums();
        return [.. variances.Select((variance, i) => double.Sqrt(double.Abs(variance)) + TailError(smile.Table, SmileErrors.NodeOf(i)))];
    }

    /// <summary>Beyond its table a smile is a guess, and its error is taken to grow by a hundredth of the vol for each cell.</summary>
    private static double TailError(SmileTable table, int node) =>
        0.01 * int.Max(0, int.Max(table.FirstCell - node, node - (table.LastCell + SmileGrid.StencilWidth - 1)));

    private sealed record Mids(ExpiryTargets Expiry, double[] LogMoneyness, double[] Deviations, double[] Scales, DeviationsAt Evaluate);
}
