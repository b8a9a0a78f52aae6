using StreamPricer.Math.Smiles;
using StreamPricer.Math.Spline.Costs;
using StreamPricer.Math.Targets;

namespace StreamPricer.Math.Spline;

/// <summary>
/// Fits every expiry's curve jointly: capture those that are new or lost, settle all that are disturbed, then scan for
/// arbitrage and tighten the penalties wherever they did not hold. Work spreads only as far as the change does.
/// </summary>
internal sealed class SplineFitter(int order, bool calendarApplies) : ISmileFitter
{
    private const int MaxSteps = 30, MaxRounds = 8, MaxAttempts = 4;

    private readonly List<SplineSlice> slices = [];

    public void Fit(IReadOnlyList<ExpiryFit> expiries)
    {
        if (!Adopt(expiries))
            return;

        for (int attempt = 1; ; attempt++)
        {
            bool isCold = !slices.Exists(static slice => slice.IsCaptured);
            CurveCapture.CaptureAll(slices);
            Settle();
            if (isCold)
                Polish();
            for (int round = 0; Scan() && round < MaxRounds && Tighten(); round++)
                Settle();
            if (attempt == MaxAttempts || !Retreat())
                break;
        }

        foreach (var slice in slices)
            Publish(slice);
    }

    /// <returns>Whether anything has changed.</returns>
    private bool Adopt(IReadOnlyList<ExpiryFit> expiries)
    {
        bool hasChanged = false;
        slices.Clear();
        for (int i = 0; i < expiries.Count; i++)
        {
            var slice = (SplineSlice)(expiries[i].State ??= new SplineSlice(expiries[i], order));
            var earlier = i == 0 ? null : slices[^1];
            slice.IsUnsettled = expiries[i].HasNewQuotes || slice.Earlier != earlier;
            if (expiries[i].HasNewQuotes && slice.IsCaptured)
                CurveCapture.Review(slice);
            if (slice.Earlier != earlier)
                (slice.Earlier, slice.CalendarStrictness, slice.Calendar, slice.IsUnchecked) = (earlier, 0, null, true);
            hasChanged |= slice.IsUnsettled;
            slices.Add(slice);
        }

        return hasChanged;
    }

    private void Settle()
    {
        for (int step = 0; step < MaxSteps && slices.Exists(static slice => slice.IsUnsettled); step++)
        {
            for (int first = 0; first < slices.Count; first++)
            {
                if (!slices[first].IsUnsettled)
                    continue;
                int last = first;
                while (last + 1 < slices.Count && slices[last + 1].IsUnsettled)
                    last++;
                JointStep.OfThread.Take(slices, first, last, calendarApplies);
                first = last + 1;
            }
        }

        foreach (var slice in slices)
            (slice.IsUnsettled, slice.Damping) = (false, 0);
    }

    private void Polish()
    {
        slices.ForEach(static slice => slice.IsUnsettled = slice.IsPolishing = true);
        Settle();
        slices.ForEach(static slice => slice.IsPolishing = false);
    }

    /// <returns>Whether any expiry has arbitrage.</returns>
    private bool Scan()
    {
        bool found = false, earlierIsNew = false;
        foreach (var slice in slices)
        {
            if (slice.IsUnchecked)
                slice.Butterfly = ButterflyScan.FindArbitrage(slice.Table, slice.DensityRatios[SmileGrid.Cells..]);
            if (calendarApplies && slice.Earlier is { } earlier && (slice.IsUnchecked || earlierIsNew))
                slice.Calendar = CalendarScan.FindArbitrage(earlier.Table, slice.Table, slice.CalendarGaps);
            found |= (slice.Butterfly ?? slice.Calendar) is not null;
            (earlierIsNew, slice.IsUnchecked) = (slice.IsUnchecked, false);
        }

        return found;
    }

    /// <returns>Whether any penalty was tightened.</returns>
    private bool Tighten()
    {
        bool tightened = false;
        foreach (var slice in slices)
        {
            if (slice.Butterfly is not null && slice.ButterflyStrictness < Penalty.MaxStrictness)
            {
                slice.ButterflyStrictness++;
                tightened = slice.IsUnsettled = true;
            }

            if (slice.Calendar is not null && slice.CalendarStrictness < Penalty.MaxStrictness)
            {
                slice.CalendarStrictness++;
                tightened = slice.IsUnsettled = slice.Earlier!.IsUnsettled = true;
            }
        }

        return tightened;
    }

    /// <returns>Whether any expiry is to start afresh, with less trust in its quotes.</returns>
    private bool Retreat()
    {
        bool any = false;
        for (int i = 0; i < slices.Count; i++)
        {
            var slice = slices[i];
            if ((slice.Butterfly ?? slice.Calendar ?? (i + 1 < slices.Count ? slices[i + 1].Calendar : null)) is null)
                continue;
            (slice.IsCaptured, slice.NeedsRestart, any) = (false, true, true);
            slice.Retreats++;
        }

        return any;
    }

    private static void Publish(SplineSlice slice)
    {
        var expiry = slice.Expiry;
        expiry.Flaw = expiry.DescribeFlaw(slice.Butterfly, slice.Calendar);

        // A curve that ended badly is no place to start from.
        if (expiry.Flaw is not null)
            (slice.IsCaptured, slice.NeedsRestart, slice.Retreats) = (false, true, 0);
        if (!slice.IsUnpublished)
            return;

        slice.IsUnpublished = false;
        var smile = new SplineSmile([.. slice.Coefficients], slice.Order, slice.Table.Copy());
        double[] errors = slice.Posterior.TakeErrors();
        expiry.Result = slice.Table.IsFinite ? new SmileResult(smile, errors, slice.Slack) : null;
    }
}
