using StreamPricer.Math.American;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Risk;

/// <summary>One expiry in one scenario: where its forward has gone, and what its options are then worth.</summary>
internal readonly struct ShiftedSection
{
    /// <summary>In deviations: nearer than this to the new forward, a strike is taken this far off, as the formula is 0/0 there.</summary>
    private const double Apart = 1e-6;

    private readonly Section section;
    private readonly Scenario scenario;

    /// <summary>The rise of the log forward that is due to the spot's shift alone.</summary>
    private readonly double logMove;
    private readonly CarryPath path;

    public ShiftedSection(Section section, in Scenario scenario)
    {
        (this.section, this.scenario) = (section, scenario);
        var now = section.Carry;
        double growth = now.Growth(), rise = scenario.SpotShift * ForwardPerShift(section);
        logMove = double.Log(1 + rise / now.Forward);
        path = AmericanValuation.Moved(now, growth, rise);
        if (scenario.Elapsed == TimeSpan.Zero)
            return;

        double wait = double.Min(DayCount.Years(section.Surface.Time, section.Surface.Time + scenario.Elapsed), now.Years);
        double spot =
            now.Spot * (1 + scenario.SpotShift) - now.Dividends.Where(dividend => dividend.Years <= wait).Sum(dividend => dividend.Amount);
        path = AmericanValuation.Aged(path, growth, wait);

        // That holds the forward. Where there is a spot, it is held instead, and the forward rolls down to it.
        if (double.IsFinite(section.ForwardPerSpot))
        {
            growth *= path.Years / now.Years;
            path = AmericanValuation.Moved(path, growth, (spot - path.Spot) * double.Exp(growth));
        }
    }

    public double Forward => path.Forward > 0 && double.IsFinite(logMove) ? path.Forward : double.NaN;

    /// <summary>The forward's derivative in the spot's relative shift. Cash dividends make it more than the forward.</summary>
    public static double ForwardPerShift(Section section) =>
        double.IsFinite(section.ForwardPerSpot) ? section.ForwardPerSpot * section.Carry.Spot : section.Forward;

    /// <summary>The cash value of an option whose vol is now <paramref name="vol"/>. Once expired, it is worth its payoff.</summary>
    public (double Value, bool HasNoVol) Value(in OptionContract option, double vol)
    {
        if (double.IsNaN(Forward))
            return (double.NaN, false);
        if (path.Years <= 0)
            return (Payoff.Intrinsic(option.Type, Forward, option.Strike), false);

        double shifted = (logMove == 0 ? vol : Moved(option.Strike, vol)) + scenario.VolShift;
        if (!double.IsFinite(shifted))
            return (double.NaN, false);

        var carry = option.Premium == PremiumUnit.Cash ? path : path with { Discount = 1 };
        double value = option.Exercise == ExerciseStyle.American
            ? AmericanValuation.Price(option.Type, option.Strike, double.Max(shifted, 0), carry)
            : Black.Price(option.Type, carry.Forward, option.Strike, carry.Years, double.Max(shifted, 0), carry.Discount);
        return (value, shifted <= 0);
    }

    private double Moved(double strike, double vol) => scenario.Rule switch
    {
        SpotRule.StickyStrike => vol,
        SpotRule.StickyMoneyness => section.Deviation(section.LogMoneyness(strike) - logMove) / double.Sqrt(section.Years),
        _ => AtFixedLocalVol(section.LogMoneyness(strike)) / double.Sqrt(section.Years),
    };

    /// <summary>
    /// To leading order in the expiry, an implied vol is the harmonic mean of the local vol from the forward to the strike (Berestycki,
    /// Busca and Florent, 2002). So k / vol(k) is a distance that the move leaves alone. Unlike a slope, this holds for a large move.
    /// </summary>
    private double AtFixedLocalVol(double k)
    {
        double least = Apart * section.Deviation(0);
        k = double.Abs(k - logMove) < least ? logMove + least : k;
        double deviation = (k - logMove) / (k / section.Deviation(k) - logMove / section.Deviation(logMove));
        return deviation > 0 ? deviation : double.NaN;
    }
}
