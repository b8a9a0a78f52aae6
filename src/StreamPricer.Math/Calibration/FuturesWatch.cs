using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Options;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration;

/// <summary>
/// Tells from the quotes that each expiry is an option on its own future. It takes two signs in one pair of neighbours, as either
/// alone has a duller cause: variance that falls (a stale expiry), and forwards that no carry links (a dividend).
/// </summary>
internal sealed class FuturesWatch
{
    /// <summary>The log gap between two forwards that rates, borrow and noise can explain: so much, and so much a year.</summary>
    private const double PlainGap = 0.005, PlainCarry = 0.1;

    private const double ForwardErrors = 4;

    /// <summary>A change of mind costs a cold fit, so the finding stands this long after the last sign of it.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private DateTimeOffset? lastSeen;

    /// <returns>Whether the expiries are to be taken for separate futures.</returns>
    public bool Observe(IReadOnlyList<ExpiryVols> vols, DateTimeOffset now)
    {
        ExpiryVols? earlier = null;
        for (int i = 0; i < vols.Count; i++)
        {
            var later = vols[i];
            if (later.Failure is not null || later.Source.Quotes[0].Contract.Premium != PremiumUnit.Cash)
                continue;
            if (earlier is not null && AreUnlinked(earlier, later) && MoneyBand.Falls(MoneyBand.Of(earlier), MoneyBand.Of(later)))
                lastSeen = now;
            earlier = later;
        }

        return now - lastSeen < Patience;
    }

    private static bool AreUnlinked(ExpiryVols earlier, ExpiryVols later)
    {
        // A spot that moved between their quotes explains that much.
        double moved = later.Source.Spot / earlier.Source.Spot ?? 1, growth = later.Forward / earlier.Forward;
        double plain = PlainGap + PlainCarry * DayCount.Years(earlier.Source.Expiry, later.Source.Expiry)
            + ForwardErrors * (earlier.ForwardError + later.ForwardError);
        bool areOfOneMoment = earlier.Source.NewestTime == later.Source.NewestTime;
        return double.Abs(growth - 1) > plain && (areOfOneMoment || double.Abs(growth / moved - 1) > plain);
    }
}
