using MathNet.Numerics.Integration;
using MathNet.Numerics.RootFinding;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Surfaces;

/// <summary>The put and the call of one delta, and what a desk quotes of them.</summary>
/// <param name="PutStrike">The put's strike.</param>
/// <param name="CallStrike">The call's strike.</param>
/// <param name="Put">The put's vol.</param>
/// <param name="Call">The call's vol.</param>
/// <param name="RiskReversal">The call's vol less the put's.</param>
/// <param name="Butterfly">Their mean less the vol at the forward.</param>
public readonly record struct DeltaVols(
    double PutStrike, double CallStrike, double Put, double Call, double RiskReversal, double Butterfly);

/// <summary>What a desk reads off one expiry's smile. Deltas are undiscounted: N(d1) for a call, and 1 − N(d1) for a put.</summary>
public static class SectionMeasures
{
    /// <summary>How far in log-moneyness a strike is sought, or a wing summed. Beyond it, no price has a digit left.</summary>
    private const double Reach = 200;

    /// <summary>A wing's sum ends with the panel that adds less than this share.</summary>
    private const double Negligible = 1e-10;

    /// <summary>In asinh(deviations from the money): a panel spans about half a deviation there, and more in the wings.</summary>
    private const double PanelWidth = 0.5;

    private static readonly GaussLegendreRule Panel = new(0, PanelWidth, 8);

    /// <summary>The strike whose option has a delta between 0 and 1; NaN if there is none.</summary>
    public static double StrikeAtDelta(this Section section, double delta, OptionType type)
    {
        double d1 = Payoff.Sign(type) * MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, Fraction(delta, nameof(delta)));

        // Without arbitrage, d1 falls as the strike rises (Fukasawa, 2012).
        return StrikeWhere(section, k => section.Deviation(k) is var deviation ? d1 + k / deviation - deviation / 2 : 0);
    }

    /// <summary>The undiscounted delta of the European call. The put's is 1 less this.</summary>
    public static double CallDelta(this Section section, double strike)
    {
        double k = section.LogMoneyness(strike), deviation = section.Deviation(k);
        return Normal.Cdf(deviation / 2 - k / deviation);
    }

    /// <summary>The vols, risk reversal and butterfly at a delta such as 0.25.</summary>
    public static DeltaVols AtDelta(this Section section, double delta)
    {
        double putStrike = section.StrikeAtDelta(delta, OptionType.Put), callStrike = section.StrikeAtDelta(delta, OptionType.Call);
        double put = putStrike > 0 ? section.Vol(putStrike) : double.NaN, call = callStrike > 0 ? section.Vol(callStrike) : double.NaN;
        return new(putStrike, callStrike, put, call, call - put, (call + put) / 2 - section.AtmVol);
    }

    /// <summary>The risk-neutral probability that the underlying ends at or below a strike.</summary>
    public static double Probability(this Section section, double strike) => section.Smile.Probability(section.LogMoneyness(strike));

    /// <summary>The level at or below which the underlying ends with a probability between 0 and 1; NaN if there is none.</summary>
    public static double Quantile(this Section section, double probability)
    {
        Fraction(probability, nameof(probability));
        return StrikeWhere(section, k => section.Smile.Probability(k) - probability);
    }

    /// <summary>
    /// The variance swap's vol as VIX measures it, √(2/T ∫ price(K)/K² dK) over the undiscounted out-of-the-money options.
    /// The wings count too where they are extrapolated. NaN if they are so steep that the sum has no end.
    /// </summary>
    public static double VarianceVol(this Section section) => double.Sqrt(2 * (Wing(section, -1) + Wing(section, 1)) / section.Years);

    /// <summary>The vol at the forward, less the variance of the events up to the expiry.</summary>
    public static double ExEventVol(this Section section)
    {
        var (surface, clock) = (section.Surface, section.Surface.Terms.Clock);
        double variance = Variance(section), lumps = 0;
        foreach (var time in surface.Terms.Events.Select(lump => lump.Time).Where(time => time > surface.Time).Distinct())
        {
            if (time > section.Expiry)
                continue;
            var before = time.AddTicks(-1);
            lumps += surface.Terms.SeparateFutures
                ? variance * clock.Between(before, time) / clock.Between(surface.Time, section.Expiry)
                : Variance(surface.At(time)) - (before > surface.Time ? Variance(surface.At(before)) : 0);
        }

        return lumps == 0 ? section.AtmVol : double.Sqrt((variance - lumps) / section.Years);

        static double Variance(Section at) => double.Pow(at.Deviation(0), 2);
    }

    private static double Fraction(double value, string name) => value is > 0 and < 1
        ? value
        : throw new ArgumentOutOfRangeException(name, FormattableString.Invariant($"{name} must be between 0 and 1, but is {value}."));

    /// <summary>The root of a function that rises with log-moneyness, sought outwards from the money.</summary>
    private static double StrikeWhere(Section section, Func<double, double> excess)
    {
        double atMoney = excess(0), scale = section.Deviation(0) * (atMoney > 0 ? -1 : 1);
        for (double near = 0, far = 1; scale != 0 && double.Abs(near * scale) < Reach; (near, far) = (far, 2 * far))
        {
            if (excess(far * scale) * atMoney <= 0)
            {
                return Brent.TryFindRoot(z => excess(z * scale), near, far, 1e-11, 100, out double root)
                    ? section.Forward * double.Exp(root * scale)
                    : double.NaN;
            }
        }

        return double.NaN;
    }

    /// <summary>∫ price(k) e^−k dk on one side of the forward, with k = deviation × sinh(u).</summary>
    private static double Wing(Section section, int side)
    {
        double scale = section.Deviation(0), sum = 0;
        for (double start = 0; scale > 0 && scale * double.Sinh(start) < Reach; start += PanelWidth)
        {
            double panel = 0;
            for (int i = 0; i < Panel.Order; i++)
            {
                double u = start + Panel.GetAbscissa(i), k = side * scale * double.Sinh(u);
                panel += Panel.GetWeight(i) * scale * double.Cosh(u) * double.Exp(UnitBlack.LogPrice(k, section.Deviation(k)) - k);
            }

            sum += panel;
            if (panel <= Negligible * sum)
                return sum;
        }

        return double.NaN;
    }
}
