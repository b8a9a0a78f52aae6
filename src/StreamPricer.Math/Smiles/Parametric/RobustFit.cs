using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace StreamPricer.Math.Smiles.Parametric;

/// <summary>Writes the misses at a point, in half spreads. NaN marks a point where the model fails.</summary>
internal delegate void MissesAt(double[] point, Span<double> misses);

/// <summary>
/// Levenberg-Marquardt within bounds, which MathNet's does not combine with a robust loss. A miss counts as its square up to
/// the typical miss and only linearly beyond, so that neither a bad print nor a wing that the model cannot follow rules the fit.
/// </summary>
internal sealed class RobustFit
{
    private const int MostSteps = 60, MostRounds = 4;

    // The cost is a negative log likelihood, so gains smaller than these mean nothing.
    private const double RelativeGain = 1e-4, AbsoluteGain = 1e-4;

    // The prior's deviation, in each coordinate's scale. It settles only what the quotes leave open.
    private const double PriorWidth = 5;

    private readonly Coordinate[] coordinates;
    private readonly MissesAt evaluate;
    private readonly double[] weights;
    private readonly double[][] jacobian;
    private readonly Matrix<double> curvature;
    private readonly Vector<double> gradient;
    private double[] misses, trialMisses;
    private double typicalMiss = 1;

    public RobustFit(Coordinate[] coordinates, int count, MissesAt evaluate)
    {
        (this.coordinates, this.evaluate) = (coordinates, evaluate);
        (weights, misses, trialMisses) = (new double[count], new double[count], new double[count]);
        jacobian = [.. coordinates.Select(_ => new double[count])];
        curvature = Matrix<double>.Build.Dense(coordinates.Length, coordinates.Length);
        gradient = Vector<double>.Build.Dense(coordinates.Length);
        Point = [.. coordinates.Select(coordinate => coordinate.Clamp(coordinate.Start))];
    }

    public double[] Point { get; private set; }

    public ReadOnlySpan<double> Misses => misses;

    /// <summary>The uncertainty of <see cref="Point"/>, in units of each coordinate's scale.</summary>
    public Matrix<double> Covariance => curvature.Inverse();

    /// <summary>Descends from the last solution, or from the coordinates' own start if that is the better.</summary>
    /// <returns>False if the model fails at both.</returns>
    public bool Solve(double[]? last)
    {
        evaluate(Point, misses);
        if (last is not null)
            TryMove([.. last.Select((value, i) => coordinates[i].Clamp(value))]);
        if (!double.IsFinite(Cost(Point, misses)))
            return false;

        for (int round = 0; round < MostRounds; round++)
        {
            double typical = TypicalMiss();
            if (round > 0 && typical > typicalMiss / 2)
                break;
            typicalMiss = typical;
            Descend();
        }

        return true;
    }

    private void Descend()
    {
        double damping = 1e-4;
        for (int step = 0; step < MostSteps; step++)
        {
            Linearise();
            double before = Cost(Point, misses);
            for (; !TryMove(Step(damping)); damping *= 8)
            {
                if (damping > 1e3)
                    return;
            }

            if (before - Cost(Point, misses) < RelativeGain * before + AbsoluteGain && damping < 0.1)
                return;
            damping = double.Max(damping / 8, 1e-12);
        }
    }

    private bool TryMove(double[] trial)
    {
        if (!Array.TrueForAll(trial, double.IsFinite))
            return false;
        evaluate(trial, trialMisses);
        double cost = Cost(trial, trialMisses);
        if (!double.IsFinite(cost) || cost >= Cost(Point, misses))
            return false;
        (Point, misses, trialMisses) = (trial, trialMisses, misses);
        return true;
    }

    private double Cost(double[] point, double[] at)
    {
        double cost = 0, precision = 1 / (typicalMiss * typicalMiss);
        foreach (double miss in at)
            cost += double.Sqrt(1 + miss * miss * precision) - 1;
        for (int i = 0; i < point.Length; i++)
            cost += Stray(point, i) * Stray(point, i) / 2;
        return cost;
    }

    private double Stray(double[] point, int i) => (point[i] - coordinates[i].Start) / (PriorWidth * coordinates[i].Scale);

    /// <summary>The deviation that the median miss implies, and at least one half spread.</summary>
    private double TypicalMiss()
    {
        TensorPrimitives.Abs(misses, weights);
        Array.Sort(weights);
        return double.Max(1, 1.48 * weights[weights.Length / 2]);
    }

    private void Linearise()
    {
        for (int q = 0; q < misses.Length; q++)
            weights[q] = 1 / (typicalMiss * double.Sqrt(typicalMiss * typicalMiss + misses[q] * misses[q]));

        for (int i = 0; i < coordinates.Length; i++)
        {
            double bump = Point[i] + coordinates[i].Bump > coordinates[i].High ? -coordinates[i].Bump : coordinates[i].Bump;
            double[] bumped = [.. Point], column = jacobian[i];
            bumped[i] += bump;
            evaluate(bumped, column);
            TensorPrimitives.Subtract(column, misses, column);
            TensorPrimitives.Multiply(column, coordinates[i].Scale / bump, column);

            // At the edge of where the model works, this coordinate sits the step out.
            if (!double.IsFinite(TensorPrimitives.SumOfSquares(column)))
                Array.Clear(column);
            TensorPrimitives.Multiply(column, weights, trialMisses);
            gradient[i] = TensorPrimitives.Dot(trialMisses, misses) + Stray(Point, i) / PriorWidth;
            for (int j = 0; j <= i; j++)
                curvature[i, j] = curvature[j, i] = TensorPrimitives.Dot(trialMisses, jacobian[j]);
            curvature[i, i] += 1 / (PriorWidth * PriorWidth);
        }
    }

    /// <summary>The damped Gauss-Newton step. A coordinate that presses on its bound stays there.</summary>
    private double[] Step(double damping)
    {
        var (system, push) = (curvature.Clone(), -gradient);
        for (int i = 0; i < coordinates.Length; i++)
        {
            system[i, i] *= 1 + damping;
            if (push[i] > 0 ? Point[i] < coordinates[i].High : Point[i] > coordinates[i].Low)
                continue;
            system.ClearRow(i);
            (system[i, i], push[i]) = (1, 0);
        }

        var step = system.Solve(push);
        return [.. coordinates.Select((coordinate, i) => coordinate.Clamp(Point[i] + step[i] * coordinate.Scale))];
    }
}
