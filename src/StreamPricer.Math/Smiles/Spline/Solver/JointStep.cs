using System.Numerics.Tensors;
using StreamPricer.Math.Smiles.Spline.Costs;
using static StreamPricer.Math.Smiles.Spline.CoefficientRows;
using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Smiles.Spline.Solver;

/// <summary>Neighbouring expiries that step together, and those on either side that are held still, if they lean on any.</summary>
internal readonly ref struct Run(Descent? before, ReadOnlySpan<Descent> moving, Descent? after)
{
    public ReadOnlySpan<Descent> Moving { get; } = moving;

    /// <summary>The pair whose later expiry is at a place of the run, from 0 to its length.</summary>
    public (Descent? Earlier, Descent? Later) PairAt(int i) => (i > 0 ? Moving[i - 1] : before, i < Moving.Length ? Moving[i] : after);
}

/// <summary>One damped Gauss-Newton step for a <see cref="Run"/>. It is scratch space.</summary>
internal sealed class JointStep
{
    /// <summary>The most that a step may change a log local vol.</summary>
    private const double LongestStep = 1;

    /// <summary>In χ².</summary>
    private const double NegligibleFall = 0.005;

    private const double LeastDamping = 10, DampingRise = 8, DampingFall = 4;

    /// <summary>A neighbour is itself uncertain, so it narrows the errors far less than if it were held still.</summary>
    private const double NeighbourTrust = 0.1;

    private const int MaxBacktracks = 8;

    private readonly BlockSystem system = new();
    private readonly ExpiryModel expiryModel = new();
    private readonly PairModel pairModel = new();
    private double[] jacobian = new double[SmileGrid.Nodes * Size], earlierJacobian = new double[SmileGrid.Nodes * Size];

    /// <summary>For each expiry of the run, before the step: its coefficients, and its own terms' gradient and curvature.</summary>
    private double[] starts = [], ownGradients = [], ownBlocks = [];

    /// <summary>Costs: the pair before the first expiry, that expiry, the next pair, and so on to the pair after the last.</summary>
    private double[] before = [], after = [];

    /// <summary>The part of each pair's cost that its walls charge.</summary>
    private double[] wallsBefore = [], wallsAfter = [];

    /// <summary>Each expiry's <see cref="ExpiryModel.Excess"/>, and its <see cref="SplineSlice.ChargeAtWalls"/> before the step.</summary>
    private double[] excesses = [], atWalls = [];

    /// <summary>Steps the run, and marks the expiries that have further to go.</summary>
    public void Take(Run run, Objective objective)
    {
        if (!TryTake(run, objective))
            TryTake(run, objective);
    }

    /// <returns>False if the step anticipated and led nowhere, which says nothing of the true cost. The next will not.</returns>
    private bool TryTake(Run run, Objective objective)
    {
        int count = run.Moving.Length;
        if (excesses.Length < count)
        {
            (starts, ownGradients, ownBlocks) = (new double[count * Size], new double[count * Size], new double[count * BlockLength]);
            (before, after, excesses) = (new double[2 * count + 1], new double[2 * count + 1], new double[count]);
            (wallsBefore, wallsAfter, atWalls) = (new double[count + 1], new double[count + 1], new double[count]);
        }

        system.Reset(count);
        double cost = Cost(run, objective, linearise: true), promised = system.Solve(), longest = 0;
        bool anticipated = false;
        for (int i = 0; i < count; i++)
        {
            var descent = run.Moving[i];
            anticipated |= descent.Anticipates;
            (descent.IsUnsettled, descent.HasStepped, descent.Anticipates) = (false, true, false);
            descent.Slice.Coefficients.CopyTo(starts.AsSpan(i * Size));
            longest = double.Max(longest, double.Abs(TensorPrimitives.MaxMagnitude<double>(system.Gradient(i))));
        }

        if (!(promised > NegligibleFall && double.IsFinite(longest)))
            return !anticipated;

        double length = double.Min(1, LongestStep / longest);
        for (int attempt = 0; attempt < MaxBacktracks; attempt++)
        {
            Move(run, length);
            double fall = cost - Cost(run, objective, linearise: false);
            if (anticipated && !(fall > 0))
                break;
            if (attempt == 0)
            {
                MarkUnsettled(run, length, isFull: length == 1 && fall > 0);
                Redamp(run, hasFallen: fall > 0);
            }

            if (fall > 0)
                return true;

            // The least of the parabola through the start, its slope there and this trial; NaN costs give the floor.
            double best = promised * length * length / (2 * promised * length - fall);
            length = best > length / 8 ? best : length / 8;
        }

        Move(run, 0);
        foreach (var descent in run.Moving)
            descent.IsUnsettled = false;
        return !anticipated;
    }

    /// <summary>The objective at the curves, in all and by part, and if asked its normal equations.</summary>
    private double Cost(Run run, Objective objective, bool linearise)
    {
        var (parts, walls) = linearise ? (before, wallsBefore) : (after, wallsAfter);
        for (int i = 0; i <= run.Moving.Length; i++)
        {
            (jacobian, earlierJacobian) = (earlierJacobian, jacobian);
            if (i < run.Moving.Length)
            {
                var slice = run.Moving[i].Slice;
                parts[2 * i + 1] = linearise ? Linearise(run.Moving[i], i, objective)
                    : slice.Table.IsFinite ? objective.Of(slice, null) : double.NaN;
            }

            (parts[2 * i], walls[i]) = run.PairAt(i) is not ({ } earlier, { } later) ? default
                : linearise ? LinearisePair(earlier, later, i, i < run.Moving.Length, objective)
                : objective.Of(earlier.Slice, later.Slice, null);
        }

        return TensorPrimitives.Sum<double>(parts.AsSpan(0, 2 * run.Moving.Length + 1));
    }

    private double Linearise(Descent descent, int index, Objective objective)
    {
        var slice = descent.Slice;
        SplineExpansion.OfThread.Evaluate(slice.Coefficients, slice.Scale, slice.Order).WriteJacobian(jacobian);
        var model = expiryModel.Reset(jacobian, descent.Anticipates);
        double cost = objective.Of(slice, model);
        (excesses[index], atWalls[index]) = (model.Excess, slice.ChargeAtWalls);

        model.Evidence.AddTo(model.Block, model.Gradient);
        descent.Posterior.Record(model.Block, jacobian);
        model.Walls.AddTo(model.Block, model.Gradient);
        model.Block.CopyTo(ownBlocks, index * BlockLength);
        model.Gradient.CopyTo(ownGradients, index * Size);
        model.Block.CopyTo(system.Own(index));
        model.Gradient.CopyTo(system.Gradient(index));
        for (int j = 0; j < Size; j++)
            system.Own(index)[j * (Size + 1)] += descent.Damping;
        return cost;
    }

    private (double, double) LinearisePair(Descent earlier, Descent later, int laterIndex, bool laterMoves, Objective objective)
    {
        var model = pairModel.Reset(laterIndex > 0 ? earlierJacobian : null, laterMoves ? jacobian : null);
        var cost = objective.Of(earlier.Slice, later.Slice, model);
        if (model.EarlierWalls is not null)
            AddSide(earlier, laterIndex - 1, model.EarlierWalls, sign: -1);
        if (model.LaterWalls is not null)
            AddSide(later, laterIndex, model.LaterWalls, sign: 1);
        if (model is { EarlierWalls: { } below, LaterWalls: { } above })
        {
            Add(system.WithEarlier(laterIndex), model.Block, -1);
            AddProduct(system.WithEarlier(laterIndex), below.Rows, above.Rows, above.Count);
        }

        return cost;
    }

    private void AddSide(Descent descent, int index, RowStack walls, double sign)
    {
        Add(system.Gradient(index), pairModel.Gradient, sign);
        Add(system.Own(index), pairModel.Block);
        walls.AddTo(system.Own(index), system.Gradient(index));
        Add(descent.Posterior.Information, pairModel.Block, NeighbourTrust);
    }

    private void Move(Run run, double length)
    {
        Span<double> moved = stackalloc double[Size];
        for (int i = 0; i < run.Moving.Length; i++)
        {
            TensorPrimitives.MultiplyAdd(system.Gradient(i), -length, starts.AsSpan(i * Size, Size), moved);
            run.Moving[i].Slice.SetCurve(moved);
        }
    }

    /// <summary>
    /// After a full, undamped step, an expiry whose cost did what its quadratic model said is at that model's minimum, and so at the
    /// cost's. After a shorter one, any that was on the move goes on. A pair that changed draws in both of its expiries,
    /// but for a change in its prior that a step of both foresaw.
    /// </summary>
    private void MarkUnsettled(Run run, double length, bool isFull)
    {
        for (int i = 0; i <= run.Moving.Length; i++)
        {
            if (i < run.Moving.Length)
            {
                var descent = run.Moving[i];
                double expected = isFull && descent.Damping == 0 ? excesses[i] + ModelledChange(i) : 0;
                double surprise = after[2 * i + 1] - before[2 * i + 1] - expected;
                descent.IsUnsettled |= !(double.Abs(surprise) < descent.Tolerance * length);

                // The model's walls pull both ways, so they stop a curve at the edge of a spread whose middle it should reach.
                double released = atWalls[i] - descent.Slice.ChargeAtWalls;
                descent.IsUnsettled |= released > double.Max(descent.Tolerance, JointSolver.ToleranceOf(descent.Slice));
            }

            if (run.PairAt(i) is not ({ } earlier, { } later))
                continue;
            bool isForeseen = isFull && i > 0 && i < run.Moving.Length && earlier.Damping + later.Damping == 0;
            double change = isForeseen ? wallsAfter[i] - wallsBefore[i] : after[2 * i] - before[2 * i];
            if (!(double.Abs(change) < length * double.Min(earlier.Tolerance, later.Tolerance)))
                earlier.IsUnsettled = later.IsUnsettled = true;
        }
    }

    /// <summary>Shortens the next steps of the expiries that spoilt this one, so that they do not hold up the others.</summary>
    private void Redamp(Run run, bool hasFallen)
    {
        for (int i = 0; i < run.Moving.Length; i++)
        {
            double rise = TensorPrimitives.Sum<double>(after.AsSpan(2 * i, 3)) - TensorPrimitives.Sum<double>(before.AsSpan(2 * i, 3));
            var descent = run.Moving[i];
            if (hasFallen)
                descent.Damping = descent.Damping > LeastDamping ? descent.Damping / DampingFall : 0;
            else if (!(rise < descent.Tolerance))
                descent.Damping = double.Max(LeastDamping, descent.Damping * DampingRise);
        }
    }

    /// <summary>The step is minus the solved gradient.</summary>
    private double ModelledChange(int index)
    {
        Span<double> slope = stackalloc double[Size];
        Accumulate(slope, system.Gradient(index), 1, ownBlocks.AsSpan(index * BlockLength), Size);
        Accumulate(slope, [-2], 1, ownGradients.AsSpan(index * Size), 1);
        return TensorPrimitives.Dot<double>(slope, system.Gradient(index));
    }
}
