using StreamPricer.Math.American;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration;

/// <summary>
/// Carries each expiry along with the spot's move since that expiry was last quoted. A smile that the rule would leave
/// with arbitrage keeps its moneyness instead, in which it is as sound as it was fitted.
/// </summary>
internal sealed class SpotFollower(SpotRule rule)
{
    private readonly List<(SpotMove Move, SmileTable Table)> placed = [];

    public Slice[] Place(List<TrackedExpiry> expiries, DateTimeOffset time, VolResponse response)
    {
        placed.Clear();
        foreach (var expiry in expiries)
        {
            var smile = expiry.Score.Fitted.Smile;
            var move = new SpotMove(CarryPath.ForwardMove(expiry.Vols.Gearing, expiry.Vols.Source.LogMove), rule);
            if (rule == SpotRule.Learnt)
                move = Learnt(move.LogMove, response.At(DayCount.Years(time, expiry.Vols.Source.Expiry)), smile.Table);
            var table = move.Apply(smile);
            bool isSound = table == smile.Table || (expiry.Fit.Flaw is not null && table.IsFinite)
                || ButterflyScan.FindArbitrage(table) is null;
            placed.Add(isSound ? (move, table) : (move.KeepingMoneyness, smile.Table));
        }

        for (int i = 1; i < expiries.Count; i++)
        {
            if (expiries[i].Fit.Flaw is not null || KeepsOrder(placed[i - 1], placed[i]))
                continue;

            // Putting the earlier one back can undo its order with the one before, so look there again.
            bool earlierChanged = KeepMoneyness(i - 1, expiries);
            KeepMoneyness(i, expiries);
            i -= earlierChanged && i > 1 ? 2 : 0;
        }

        var slices = new Slice[expiries.Count];
        for (int i = 0; i < slices.Length; i++)
            slices[i] = expiries[i].ToSlice(time, placed[i].Move, placed[i].Table);
        return slices;
    }

    /// <summary>How far a smile slides with the forward: 0 if its vols stick to their strikes, and 1 if to their moneyness.</summary>
    public double Drag(SmileTable table, VolResponse response, double years) => rule switch
    {
        SpotRule.StickyMoneyness => 1,
        SpotRule.StickyLocalVol => -1,
        SpotRule.Learnt => -response.At(years).NearestSlide(table),
        _ => 0,
    };

    private static SpotMove Learnt(double logMove, TenorResponse response, SmileTable table) =>
        new(logMove, SpotRule.StickyStrike, logMove == 0 ? null : logMove * (1 + response.NearestSlide(table)));

    private static bool KeepsOrder((SpotMove Move, SmileTable Table) earlier, (SpotMove Move, SmileTable Table) later)
    {
        static bool IsUnmoved(SpotMove move) => move.LogMove == 0 || move.Rule == SpotRule.StickyMoneyness;
        return (IsUnmoved(earlier.Move) && IsUnmoved(later.Move))
            || (earlier.Move == later.Move && earlier.Move.Rule == SpotRule.StickyStrike)
            || CalendarScan.FindArbitrage(earlier.Table, later.Table) is null;
    }

    private bool KeepMoneyness(int index, List<TrackedExpiry> expiries)
    {
        var (move, table) = placed[index];
        placed[index] = (move.KeepingMoneyness, expiries[index].Score.Fitted.Smile.Table);
        return table != placed[index].Table;
    }
}
