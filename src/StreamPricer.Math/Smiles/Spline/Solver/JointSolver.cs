using System.Runtime.InteropServices;
using StreamPricer.Math.Smiles.Spline.Costs;

namespace StreamPricer.Math.Smiles.Spline.Solver;

/// <summary>
/// Lowers an <see cref="Objective"/> over a row of expiries, stepping only those that are disturbed and those that they disturb
/// in turn. It is scratch space, shared by every underlying that a thread fits.
/// </summary>
internal sealed class JointSolver
{
    private const int MaxSteps = 30, MaxStepsAlone = 12;

    /// <summary>In χ². A step is not worth taking for a small share of the quotes' own noise.</summary>
    private const double LeastTolerance = 0.1, TolerancePerMid = 0.05;

    /// <summary>With fewer mids than this the curve can follow each, so that the same cost is a larger miss.</summary>
    private const double AmpleMids = 60;

    /// <summary>An expiry on its own need only come near, as the joint steps follow; nearer if curves are to be compared.</summary>
    private const double ToleranceAlone = 10, RefinedTolerance = 0.3;

    /// <summary>About a seventh of a standard deviation of the curve. Any looser loses quotes that are barely met.</summary>
    private const double FullTolerance = 0.02;

    [ThreadStatic]
    private static JointSolver? ofThread;

    private readonly List<Descent> descents = [];
    private readonly JointStep step = new();
    private int count;

    private Span<Descent> Descents => CollectionsMarshal.AsSpan(descents)[..count];

    /// <summary>The thread's solver, set to a new problem in which nothing is disturbed.</summary>
    public static JointSolver Of(List<SplineSlice> slices)
    {
        var solver = ofThread ??= new();
        solver.count = slices.Count;
        for (int i = 0; i < slices.Count; i++)
        {
            if (i == solver.descents.Count)
                solver.descents.Add(new(slices[i]));
            solver.descents[i].Reset(slices[i]);
            solver.descents[i].Tolerance = ToleranceOf(slices[i]);
        }

        return solver;
    }

    public static double ToleranceOf(SplineSlice slice)
    {
        double mids = slice.Quotes.MidCount, usual = LeastTolerance + TolerancePerMid * mids * double.Min(mids / AmpleMids, 1);
        return double.Max(FullTolerance, usual * slice.Targets.Slackness);
    }

    /// <param name="index">An expiry whose cost has changed.</param>
    /// <param name="anticipates">Whether its quotes have moved together: see <see cref="QuoteDrift"/>.</param>
    public void Disturb(int index, bool anticipates = false) =>
        (descents[index].IsUnsettled, descents[index].Anticipates) = (true, anticipates);

    /// <summary>Brings one expiry near its minimum, or fully there, with the others held still. It stays disturbed.</summary>
    public void DescendAlone(int index, Objective objective, bool leansOnEarlier, bool leansOnLater, bool fully)
    {
        var (descent, usual) = (descents[index], ToleranceOf(descents[index].Slice));
        (descent.IsUnsettled, descent.Damping, descent.Tolerance) = (true, 0, fully ? RefinedTolerance : ToleranceAlone + usual);
        var (earlier, later) = (leansOnEarlier ? descents[index - 1] : null, leansOnLater ? descents[index + 1] : null);
        for (int taken = 0; taken < (fully ? MaxSteps : MaxStepsAlone) && descent.IsUnsettled; taken++)
            step.Take(new(earlier, Descents.Slice(index, 1), later), objective);
        (descent.IsUnsettled, descent.Tolerance) = (true, usual);
    }

    /// <summary>Steps each run of disturbed expiries until none is left.</summary>
    public void Settle(Objective objective)
    {
        var all = Descents;
        bool isMoving = true;
        for (int taken = 0; taken < MaxSteps && isMoving; taken++)
        {
            isMoving = false;
            for (int first = 0; first < all.Length; first++)
            {
                if (!all[first].IsUnsettled)
                    continue;
                int end = first + 1;
                while (end < all.Length && all[end].IsUnsettled)
                    end++;
                step.Take(new(first > 0 ? all[first - 1] : null, all[first..end], end < all.Length ? all[end] : null), objective);
                (first, isMoving) = (end, true);
            }
        }

        foreach (var descent in all)
            (descent.IsUnsettled, descent.Damping) = (false, 0);
    }

    /// <summary>Takes every expiry all the way to the minimum, so that where it started from leaves no trace.</summary>
    public void SettleFully(Objective objective)
    {
        foreach (var descent in Descents)
            (descent.IsUnsettled, descent.Tolerance) = (true, FullTolerance);
        Settle(objective);
        foreach (var descent in Descents)
            descent.Tolerance = ToleranceOf(descent.Slice);
    }

    /// <summary>The uncertainty of an expiry's smile, or null if no step has touched it. It can be taken once.</summary>
    public double[]? TakeErrors(int index) => descents[index].HasStepped ? descents[index].Posterior.TakeErrors() : null;
}
