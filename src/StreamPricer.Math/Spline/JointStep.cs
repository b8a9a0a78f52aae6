using System.Numerics.Tensors;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Spline.Costs;
using static StreamPricer.Math.Spline.SplineBasis;

namespace StreamPricer.Math.Spline;

/// <summary>
/// One damped Gauss-Newton step for a run of neighbouring expiries, with those outside it held still. It is scratch space,
/// shared by every underlying that a thread fits.
/// </summary>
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

    [ThreadStatic]
    private static JointStep? ofThread;

    private readonly BlockSystem system = new();
    private readonly RowStack rows = new(), otherRows = new();
    private double[] jacobian = new double[SmileGrid.Nodes * Size], earlierJacobian = new double[SmileGrid.Nodes * Size];

    /// <summary>For each expiry of the run, before the step: its coefficients, and its own terms' gradient and curvature.</summary>
    private double[] starts = [], ownGradients = [], ownBlocks = [];

    /// <summary>
    /// Costs by term: the pair before the first expiry, that expiry, the next pair, and so on to the pair after the last.
    /// </summary>
    private double[] before = [], after = [];

    /// <summary>For each expiry that anticipates, by how much its model exceeds its cost before the step.</summary>
    private double[] offsets = [];

    public static JointStep OfThread => ofThread ??= new();

    /// <summary>
    /// Steps the expiries from <paramref name="first"/> to <paramref name="last"/>, and marks those that have further to go.
    /// </summary>
    /// <param name="slices">Every expiry.</param>
    /// <param name="first">The run's first.</param>
    /// <param name="last">The run's last.</param>
    /// <param name="calendar">Whether the calendar penalty applies.</param>
    public void Take(List<SplineSlice> slices, int first, int last, bool calendar)
    {
        if (!TryTake(slices, first, last, calendar))
            TryTake(slices, first, last, calendar);
    }

    private static bool AreCoupled(List<SplineSlice> slices, int later, int first, int last) =>
        later > 0 && later < slices.Count && (later > first || slices[later - 1].IsCaptured) && (later <= last || slices[later].IsCaptured);

    /// <returns>False if the step anticipated and led nowhere, which says nothing of the true cost. The next will not.</returns>
    private bool TryTake(List<SplineSlice> slices, int first, int last, bool calendar)
    {
        int count = last - first + 1;
        if (starts.Length < count * Size)
        {
            (starts, ownGradients, ownBlocks) = (new double[count * Size], new double[count * Size], new double[count * Size * Size]);
            (before, after, offsets) = (new double[2 * count + 1], new double[2 * count + 1], new double[count]);
        }

        double cost = Linearise(slices, first, last, calendar), promised = system.Solve(), longest = 0;
        bool anticipated = false;
        for (int i = 0; i < count; i++)
        {
            var slice = slices[first + i];
            anticipated |= slice.Anticipates;
            (slice.IsUnsettled, slice.IsUnpublished, slice.Anticipates) = (false, true, false);
            slice.Coefficients.CopyTo(starts, i * Size);
            longest = double.Max(longest, double.Abs(TensorPrimitives.MaxMagnitude<double>(system.Gradient(i))));
        }

        if (!(promised > NegligibleFall && double.IsFinite(longest)))
            return !anticipated;

        double length = double.Min(1, LongestStep / longest);
        for (int attempt = 0; attempt < MaxBacktracks; attempt++)
        {
            Move(slices, first, last, length);
            double fall = cost - Evaluate(slices, first, last, calendar);
            if (anticipated && !(fall > 0))
                break;
            if (attempt == 0)
            {
                MarkUnsettled(slices, first, last, length, isFull: length == 1 && fall > 0);
                Redamp(slices, first, last, hasFallen: fall > 0);
            }

            if (fall > 0)
                return true;

            // The least of the parabola through the start, its slope there and this trial; NaN costs give the floor.
            double best = promised * length * length / (2 * promised * length - fall);
            length = best > length / 8 ? best : length / 8;
        }

        Move(slices, first, last, 0);
        for (int i = first; i <= last; i++)
            slices[i].IsUnsettled = false;
        return !anticipated;
    }

    private double Linearise(List<SplineSlice> slices, int first, int last, bool calendar)
    {
        system.Reset(last - first + 1);
        for (int at = first, i = 0; at <= last + 1; at++, i++)
        {
            (jacobian, earlierJacobian) = (earlierJacobian, jacobian);
            if (at <= last)
            {
                var slice = slices[at];
                SplineExpansion.OfThread.Evaluate(slice.Coefficients, slice.Scale, slice.Order).WriteJacobian(jacobian);
                double modelled = QuoteCost.OfThread.Linearise(slice, rows.Reset(jacobian), otherRows.Reset(jacobian));
                offsets[i] = slice.Anticipates ? modelled - slice.QuoteCharge : 0;
                before[2 * i + 1] = modelled - offsets[i] + ShapePrior.Of(slice.Coefficients, system.Own(i), system.Gradient(i))
                    + ButterflyPenalty.Of(slice, otherRows);
                rows.AddTo(system.Own(i), system.Gradient(i));
                slice.Posterior.Record(system.Own(i), jacobian);
                otherRows.AddTo(system.Own(i), system.Gradient(i));
                system.Own(i).CopyTo(ownBlocks.AsSpan(i * Size * Size));
                system.Gradient(i).CopyTo(ownGradients.AsSpan(i * Size));
                for (int j = 0; j < Size; j++)
                    system.Own(i)[j * (Size + 1)] += slice.Damping;
            }

            before[2 * i] = AreCoupled(slices, at, first, last)
                ? LinearisePair(slices[at - 1], slices[at], at > first ? i - 1 : null, at <= last ? i : null, calendar)
                : 0;
        }

        return TensorPrimitives.Sum<double>(before.AsSpan(0, 2 * (last - first) + 3));
    }

    /// <summary>An index is null for an expiry outside the run.</summary>
    private double LinearisePair(SplineSlice earlier, SplineSlice later, int? earlierIndex, int? laterIndex, bool calendar)
    {
        var prior = new NeighbourPrior(earlier, later);
        double cost = prior.Cost(earlierIndex is { } e ? system.Gradient(e) : [], laterIndex is { } l ? system.Gradient(l) : []);
        otherRows.Reset(earlierJacobian);
        rows.Reset(jacobian);
        if (calendar)
            cost += CalendarPenalty.Of(earlier, later, earlierIndex is null ? null : otherRows, laterIndex is null ? null : rows);

        AddSide(prior, earlier, earlierIndex, otherRows);
        AddSide(prior, later, laterIndex, rows);
        if (earlierIndex is not null && laterIndex is { } index)
        {
            prior.AddCurvature(system.WithEarlier(index), -1);
            CoefficientRows.AddProduct(system.WithEarlier(index), otherRows.Rows, rows.Rows, rows.Count);
        }

        return cost;
    }

    private void AddSide(in NeighbourPrior prior, SplineSlice slice, int? index, RowStack calendarRows)
    {
        if (index is not { } i)
            return;
        prior.AddCurvature(system.Own(i), 1);
        calendarRows.AddTo(system.Own(i), system.Gradient(i));
        prior.AddCurvature(slice.Posterior.Information, NeighbourTrust);
    }

    private void Move(List<SplineSlice> slices, int first, int last, double length)
    {
        for (int i = 0; i <= last - first; i++)
        {
            TensorPrimitives.MultiplyAdd(system.Gradient(i), -length, starts.AsSpan(i * Size, Size), slices[first + i].Coefficients);
            slices[first + i].Expand();
            slices[first + i].IsUnchecked = true;
        }
    }

    private double Evaluate(List<SplineSlice> slices, int first, int last, bool calendar)
    {
        for (int at = first; at <= last; at++)
        {
            var slice = slices[at];
            after[2 * (at - first) + 1] = slice.Table.IsFinite
                ? ShapePrior.Of(slice.Coefficients, [], []) + QuoteCost.OfThread.Of(slice) + ButterflyPenalty.Of(slice, null)
                : double.NaN;
        }

        for (int at = first; at <= last + 1; at++)
        {
            after[2 * (at - first)] = !AreCoupled(slices, at, first, last) ? 0
                : new NeighbourPrior(slices[at - 1], slices[at]).Cost([], [])
                    + (calendar ? CalendarPenalty.Of(slices[at - 1], slices[at], null, null) : 0);
        }

        return TensorPrimitives.Sum<double>(after.AsSpan(0, 2 * (last - first) + 3));
    }

    /// <summary>
    /// After a full, undamped step, an expiry whose cost did what its quadratic model said is at that model's minimum, and so at the
    /// cost's. After a shorter one, any that was on the move goes on. A pair that changed draws in both of its expiries.
    /// </summary>
    private void MarkUnsettled(List<SplineSlice> slices, int first, int last, double length, bool isFull)
    {
        for (int at = first, i = 0; at <= last + 1; at++, i++)
        {
            if (at <= last)
            {
                double expected = isFull && slices[at].Damping == 0 ? offsets[i] + ModelledChange(i) : 0;
                double surprise = after[2 * i + 1] - before[2 * i + 1] - expected;
                slices[at].IsUnsettled |= !(double.Abs(surprise) < slices[at].Tolerance * length);
            }

            if (AreCoupled(slices, at, first, last)
                && !(double.Abs(after[2 * i] - before[2 * i]) < length * double.Min(slices[at - 1].Tolerance, slices[at].Tolerance)))
            {
                slices[at - 1].IsUnsettled = slices[at].IsUnsettled = true;
            }
        }
    }

    /// <summary>Shortens the next steps of the expiries that spoilt this one, so that they do not hold up the others.</summary>
    private void Redamp(List<SplineSlice> slices, int first, int last, bool hasFallen)
    {
        for (int at = first, i = 0; at <= last; at++, i++)
        {
            double rise = TensorPrimitives.Sum<double>(after.AsSpan(2 * i, 3)) - TensorPrimitives.Sum<double>(before.AsSpan(2 * i, 3));
            var slice = slices[at];
            if (hasFallen)
                slice.Damping = slice.Damping > LeastDamping ? slice.Damping / DampingFall : 0;
            else if (!(rise < slice.Tolerance))
                slice.Damping = double.Max(LeastDamping, slice.Damping * DampingRise);
        }
    }

    /// <summary>The step is minus the solved gradient.</summary>
    private double ModelledChange(int index)
    {
        Span<double> slope = stackalloc double[Size];
        CoefficientRows.Accumulate(slope, system.Gradient(index), 1, ownBlocks.AsSpan(index * Size * Size), Size);
        CoefficientRows.Accumulate(slope, [-2], 1, ownGradients.AsSpan(index * Size), 1);
        return TensorPrimitives.Dot<double>(slope, system.Gradient(index));
    }
}
