using System.Numerics.Tensors;
using StreamPricer.Math.Spline.Costs;

namespace StreamPricer.Math.Spline;

/// <summary>Brings a curve close to its quotes, one expiry at a time and under losses that bad quotes cannot mislead.</summary>
internal static class CurveCapture
{
    /// <summary>The grid is laid afresh when the at-the-money deviation drifts this far, in logs, from its scale.</summary>
    private const double ScaleDrift = 0.2;

    /// <summary>By how much each retreat widens the spreads.</summary>
    private const double RetreatWidening = 8;

    /// <summary>New quotes that raise the cost by this many tolerances have moved together.</summary>
    private const double LeastJump = 3;

    private const int MaxSteps = 12;

    /// <summary>Readies a captured curve for new quotes, or lets it go if it no longer follows them.</summary>
    public static void Review(SplineSlice slice)
    {
        slice.LocateTargets();
        int outliers = QuoteMisses.CountOutliers(slice);
        slice.IsCaptured = outliers <= slice.KnownOutliers && slice.Slack == 1 && !HasDrifted(slice);
        (slice.KnownOutliers, slice.Retreats) = (outliers, 0);
        double settled = slice.QuoteCharge;
        slice.Anticipates = slice.IsCaptured && QuoteCost.OfThread.Of(slice) > settled + LeastJump * slice.Tolerance;
    }

    /// <summary>Starts at the best quoted expiry and works outwards, so that each has a neighbour to start from.</summary>
    public static void CaptureAll(List<SplineSlice> slices)
    {
        int richest = 0;
        for (int i = 1; i < slices.Count; i++)
            richest = slices[i].Expiry.Targets.MidCount > slices[richest].Expiry.Targets.MidCount ? i : richest;
        for (int i = richest; i < slices.Count; i++)
            Capture(slices, i, i > richest ? slices[i - 1] : null);
        for (int i = richest - 1; i >= 0; i--)
            Capture(slices, i, slices[i + 1]);
    }

    private static void Capture(List<SplineSlice> slices, int index, SplineSlice? neighbour)
    {
        var slice = slices[index];
        if (slice.IsCaptured)
            return;

        slice.Slack = double.Pow(RetreatWidening, slice.Retreats);
        if (slice.NeedsRestart)
            Start(slice, neighbour, slice.Expiry.Targets.NearMoneyLevel());
        Descend(slices, index, QuoteLoss.Coarse);
        if (HasDrifted(slice))
        {
            Start(slice, neighbour, slice.Table.At(0).LogDeviation);
            Descend(slices, index, QuoteLoss.Coarse);
        }

        OrderChoice.Apply(slice);
        Descend(slices, index, QuoteLoss.Close);
        slice.Slack = double.Max(slice.Slack, QuoteMisses.MeasureSlack(slice));
        Descend(slices, index, QuoteLoss.Final);
        (slice.IsCaptured, slice.IsUnsettled, slice.KnownOutliers) = (true, true, QuoteMisses.CountOutliers(slice));
    }

    private static void Start(SplineSlice slice, SplineSlice? neighbour, double level)
    {
        (slice.ButterflyStrictness, slice.CalendarStrictness, slice.NeedsRestart) = (0, 0, false);
        slice.Order = int.Min(slice.HighestOrder, neighbour?.Order == 0 || slice.Retreats > 0 ? 0 : 1);
        if (neighbour is not null && slice.Retreats == 0)
        {
            TensorPrimitives.Add(neighbour.Coefficients, level - neighbour.Table.At(0).LogDeviation, slice.Coefficients);
            slice.Rescale(double.Exp(level));
            if (slice.Table.IsFinite)
                return;
        }

        ShapePrior.WriteLikeliest(level, slice.Coefficients);
        slice.Rescale(double.Exp(level));
    }

    private static void Descend(List<SplineSlice> slices, int index, QuoteLoss loss)
    {
        var slice = slices[index];
        (slice.Loss, slice.IsUnsettled, slice.Damping) = (loss, true, 0);
        for (int step = 0; step < MaxSteps && slice.IsUnsettled; step++)
            JointStep.OfThread.Take(slices, index, index, calendar: false);
    }

    private static bool HasDrifted(SplineSlice slice) => double.Abs(slice.Table.At(0).LogDeviation - double.Log(slice.Scale)) > ScaleDrift;
}
