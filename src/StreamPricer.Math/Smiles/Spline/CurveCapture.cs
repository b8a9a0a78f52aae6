using System.Numerics.Tensors;
using StreamPricer.Math.Smiles.Spline.Costs;
using StreamPricer.Math.Smiles.Spline.Solver;

namespace StreamPricer.Math.Smiles.Spline;

/// <summary>Captures curves: brings each close to its quotes, on its own and under losses that bad quotes cannot mislead.</summary>
/// <param name="tracks">Every expiry.</param>
/// <param name="solver">Set to the same expiries.</param>
/// <param name="highestOrder">The order asked for.</param>
internal readonly struct CurveCapture(List<CurveTrack> tracks, JointSolver solver, int highestOrder)
{
    /// <summary>The grid is laid afresh when the at-the-money deviation drifts this far, in logs, from its scale.</summary>
    private const double ScaleDrift = 0.2;

    /// <summary>By how much each retreat widens the spreads.</summary>
    private const double RetreatWidening = 8;

    /// <summary>New quotes that raise the cost by this many tolerances have moved together.</summary>
    private const double LeastJump = 3;

    /// <summary>Holds a captured curve against new quotes, and lets it go if it no longer follows them.</summary>
    /// <returns>Whether it still does, and they have moved together.</returns>
    public static bool Review(CurveTrack track)
    {
        var slice = track.Slice;
        int outliers = QuoteMisses.CountOutliers(slice);
        bool follows = outliers <= track.KnownOutliers && slice.Charging is { Slack: 1, WallStiffening: 1 } && !HasDrifted(track);
        (track.Grip, track.KnownOutliers, track.Retreats) = (follows ? Grip.Captured : Grip.Slipped, outliers, 0);
        double settled = slice.QuoteCharge;
        return follows && QuoteCost.Of(slice, null) > settled + LeastJump * JointSolver.ToleranceOf(slice);
    }

    /// <summary>Starts at the best quoted expiry and works outwards, so that each has a neighbour to start from.</summary>
    public void CaptureAll()
    {
        int richest = 0;
        for (int i = 1; i < tracks.Count; i++)
            richest = tracks[i].Slice.Quotes.MidCount > tracks[richest].Slice.Quotes.MidCount ? i : richest;
        for (int i = richest; i < tracks.Count; i++)
            Capture(i, i > richest ? tracks[i - 1] : null);
        for (int i = richest - 1; i >= 0; i--)
            Capture(i, tracks[i + 1]);
    }

    private static bool HasDrifted(CurveTrack track) =>
        double.Abs(track.Slice.Table.At(0).LogDeviation - double.Log(track.Slice.Scale / (track.Zoom ?? 1))) > ScaleDrift;

    private void Capture(int index, CurveTrack? neighbour)
    {
        var (track, slice) = (tracks[index], tracks[index].Slice);
        if (track.Grip == Grip.Captured)
            return;

        var lone = new Lone(solver, slice, index, IsCaptured(index - 1), IsCaptured(index + 1));
        slice.Charging = slice.Charging with { Slack = double.Pow(RetreatWidening, track.Retreats), WallStiffening = 1 };
        if (track.Grip == Grip.None)
            Start(track, neighbour, slice.Quotes.NearMoneyLevel());
        lone.Descend(QuoteLoss.Coarse);
        if (HasDrifted(track))
        {
            Start(track, neighbour, slice.Table.At(0).LogDeviation);
            lone.Descend(QuoteLoss.Coarse);
        }

        OrderChoice.Apply(slice, track.Retreats > 0 ? 0 : highestOrder);
        lone.Descend(QuoteLoss.Close);
        slice.Charging = slice.Charging with { Slack = double.Max(slice.Charging.Slack, QuoteMisses.MeasureSlack(slice)) };
        lone.Descend(QuoteLoss.Final);
        if (track.Retreats == 0)
            CurveRefinement.Apply(track, lone);
        (track.Grip, track.KnownOutliers) = (Grip.Captured, QuoteMisses.CountOutliers(slice));
    }

    private void Start(CurveTrack track, CurveTrack? neighbour, double level)
    {
        var slice = track.Slice;
        slice.Charging = slice.Charging with { ButterflyStrictness = 0, CalendarStrictness = 0 };
        track.Zoom = null;
        int order = int.Min(highestOrder, neighbour?.Slice.Order == 0 || track.Retreats > 0 ? 0 : 1);
        Span<double> curve = stackalloc double[SplineBasis.Size];
        if (neighbour is { Zoom: null or 1, Slice: var beside } && track.Retreats == 0)
        {
            TensorPrimitives.Add(beside.Coefficients, level - beside.Table.At(0).LogDeviation, curve);
            slice.SetCurve(curve, double.Exp(level), order);
            if (slice.Table.IsFinite)
                return;
        }

        ShapePrior.WriteLikeliest(level, curve);
        slice.SetCurve(curve, double.Exp(level), order);
    }

    private bool IsCaptured(int index) => index >= 0 && index < tracks.Count && tracks[index].Grip == Grip.Captured;

    /// <summary>One expiry that moves on its own, leaning on those of its neighbours that are captured.</summary>
    internal readonly struct Lone(JointSolver solver, SplineSlice slice, int index, bool leansOnEarlier, bool leansOnLater)
    {
        public void Descend(QuoteLoss loss, bool fully = false)
        {
            slice.Charging = slice.Charging with { Loss = loss };
            solver.DescendAlone(index, Objective.WithoutCalendar, leansOnEarlier, leansOnLater, fully);
        }
    }
}
