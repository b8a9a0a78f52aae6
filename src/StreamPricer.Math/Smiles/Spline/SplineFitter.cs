using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Smiles.Spline.Costs;
using StreamPricer.Math.Smiles.Spline.Solver;

namespace StreamPricer.Math.Smiles.Spline;

/// <summary>
/// Fits every expiry's curve jointly: capture those that are new or lost, settle all that are disturbed, then scan for
/// arbitrage and tighten the penalties wherever they did not hold. Work spreads only as far as the change does.
/// </summary>
internal sealed class SplineFitter(int order, bool calendarApplies) : ISmileFitter
{
    private const int MaxRounds = 8, MaxAttempts = 4;

    private readonly Objective objective = calendarApplies ? Objective.WithCalendar : Objective.WithoutCalendar;
    private readonly List<CurveTrack> tracks = [];
    private readonly List<SplineSlice> slices = [];
    private bool isRestarted;

    public void Fit(ReadOnlySpan<ExpiryTargets> expiries, Span<SmileFit> fits)
    {
        Track(expiries);
        var solver = JointSolver.Of(slices);
        if (Adopt(expiries, solver))
        {
            Solve(solver);
            for (int i = 0; i < tracks.Count; i++)
                Publish(tracks[i], solver.TakeErrors(i));
        }

        for (int i = 0; i < tracks.Count; i++)
            fits[i] = tracks[i].Fit;
    }

    private void Track(ReadOnlySpan<ExpiryTargets> expiries)
    {
        slices.Clear();
        for (int i = 0; i < expiries.Length; i++)
        {
            var expiry = expiries[i];
            while (i < tracks.Count && tracks[i].Slice.Quotes != expiry.Quotes && tracks[i].Slice.Targets.Expiry <= expiry.Expiry)
                tracks.RemoveAt(i);
            if (i == tracks.Count || tracks[i].Slice.Quotes != expiry.Quotes)
                tracks.Insert(i, new(expiry with { Revision = -1 }));
            slices.Add(tracks[i].Slice);
        }

        tracks.RemoveRange(expiries.Length, tracks.Count - expiries.Length);
    }

    /// <returns>Whether anything has changed.</returns>
    private bool Adopt(ReadOnlySpan<ExpiryTargets> expiries, JointSolver solver)
    {
        bool hasChanged = isRestarted = false;
        for (int i = 0; i < tracks.Count; i++)
        {
            var (track, slice, earlier) = (tracks[i], slices[i], i == 0 ? null : tracks[i - 1]);
            bool hasNewQuotes = slice.Targets.Revision != expiries[i].Revision;
            if (slice.Targets.Starts != expiries[i].Starts)
                (track.Grip, track.Retreats, isRestarted) = (Grip.None, 0, true);
            slice.Targets = expiries[i];
            if (!hasNewQuotes && track.Earlier == earlier)
                continue;

            hasChanged = true;
            solver.Disturb(i, anticipates: hasNewQuotes && track.Grip == Grip.Captured && CurveCapture.Review(track));
            if (track.Earlier != earlier)
                (track.Earlier, track.Scanned, slice.Charging) = (earlier, default, slice.Charging with { CalendarStrictness = 0 });
        }

        return hasChanged;
    }

    private void Solve(JointSolver solver)
    {
        for (int attempt = 1; ; attempt++)
        {
            bool isCold = !tracks.Exists(static track => track.Grip == Grip.Captured);
            new CurveCapture(tracks, solver, order).CaptureAll();
            if (isCold || isRestarted)
                solver.SettleFully(objective);
            else
                solver.Settle(objective);
            for (int round = 0; Scan() && round < MaxRounds && Tighten(solver); round++)
                solver.Settle(objective);
            if (attempt == MaxAttempts || !Retreat())
                break;
        }
    }

    /// <returns>Whether any expiry has arbitrage.</returns>
    private bool Scan()
    {
        bool found = false, earlierIsNew = false;
        foreach (var track in tracks)
        {
            var (slice, (loads, butterfly, calendar)) = (track.Slice, track.Scanned);
            bool isNew = loads != slice.Table.Loads;
            if (isNew)
                butterfly = ButterflyScan.FindArbitrage(slice.Table, slice.DensityRatios[SmileGrid.Cells..]);
            if (calendarApplies && track.Earlier is { } earlier && (isNew || earlierIsNew))
                calendar = CalendarScan.FindArbitrage(earlier.Slice.Table, slice.Table, slice.CalendarGaps);
            (track.Scanned, earlierIsNew) = (new(slice.Table.Loads, butterfly, calendar), isNew);
            found |= track.Scanned.HasArbitrage;
        }

        return found;
    }

    /// <returns>Whether any penalty was tightened.</returns>
    private bool Tighten(JointSolver solver)
    {
        bool tightened = false;
        for (int i = 0; i < tracks.Count; i++)
        {
            var (slice, scanned) = (slices[i], tracks[i].Scanned);
            if (scanned.Butterfly is not null && slice.Charging.ButterflyStrictness is < Penalty.MaxStrictness and var butterfly)
            {
                (slice.Charging, tightened) = (slice.Charging with { ButterflyStrictness = butterfly + 1 }, true);
                solver.Disturb(i);
            }

            if (scanned.Calendar is not null && slice.Charging.CalendarStrictness is < Penalty.MaxStrictness and var calendar)
            {
                (slice.Charging, tightened) = (slice.Charging with { CalendarStrictness = calendar + 1 }, true);
                solver.Disturb(i);
                solver.Disturb(i - 1);
            }
        }

        return tightened;
    }

    /// <returns>Whether any expiry is to start afresh, with less trust in its quotes.</returns>
    private bool Retreat()
    {
        bool any = false;
        for (int i = 0; i < tracks.Count; i++)
        {
            var track = tracks[i];
            if (track.Scanned.HasArbitrage || (i + 1 < tracks.Count && tracks[i + 1].Scanned.Calendar is not null))
                (track.Grip, track.Retreats, any) = (Grip.None, track.Retreats + 1, true);
        }

        return any;
    }

    /// <param name="track">The expiry.</param>
    /// <param name="errors">Null if its curve has not moved.</param>
    private static void Publish(CurveTrack track, double[]? errors)
    {
        var slice = track.Slice;
        SmileResult? result = errors is null ? track.Fit.Result
            : !slice.Table.IsFinite ? null
            : new(new SplineSmile([.. slice.Coefficients], slice.Order, slice.Table.Copy()), errors, slice.Charging.Slack);
        track.Fit = new(result, slice.Targets.DescribeFlaw(track.Scanned.Butterfly, track.Scanned.Calendar));

        // A curve that ended badly is no place to start from.
        if (track.Scanned.HasArbitrage)
            (track.Grip, track.Retreats) = (Grip.None, 0);
    }
}
