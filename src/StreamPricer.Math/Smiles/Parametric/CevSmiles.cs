using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Differentiation;
using StreamPricer.Math.Exact;
using StreamPricer.Math.Expansions;
using StreamPricer.Math.Expansions.Proxy;
using StreamPricer.Math.Models;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Smiles.Parametric;

/// <summary>
/// <c>cev</c>: dX = ν X^β dW for the spot over its forward, with one ν and β between neighbouring expiries.
/// Vols are the third-order mid-point expansion of Bompis and Gobet, and smile deltas are their Theorem 28.
/// </summary>
internal sealed class CevSmiles() : ParametricModel("cev", Coupling.Bootstrapped)
{
    // A period's vol applies to the wings of every later expiry too, so its log may change by only this much on the way to them.
    private const double MostLogGrowth = 4;

    public override Coordinate[] Coordinates(IReadOnlyList<ExpiryTargets> expiries)
    {
        double steepest = double.Clamp(2 * MostLogGrowth / expiries.Max(FarthestMid), 2, 100);
        return [Coordinate.Level(MoneyVol(expiries[0])), new(1, steepest / 2, 1 - steepest, 1 + steepest)];
    }

    public override SmileFormula Formula(double[] point, double years, SmileFormula? earlier) =>
        new Piecewise([.. PeriodsOf(earlier), new(EndOf(years, earlier), point[0], point[1])]);

    public override SmileFormula ReadFormula(SmileParameters parameters)
    {
        double[] until = parameters.List("until"), nu = parameters.List("nu", until.Length), beta = parameters.List("beta", until.Length);
        return new Piecewise([.. new CevModel(until.Select((end, i) => new CevPeriod(end, nu[i], beta[i]))).Periods]);
    }

    /// <summary>The earlier periods' integrals do not move with the fit, so each point costs one step of the recursion.</summary>
    public override DeviationsAt Bind(double[] logMoneyness, double years, SmileFormula? earlier)
    {
        var periods = PeriodsOf(earlier);
        var before = Array.ConvertAll(logMoneyness, k => Integrals(periods, k));
        double length = EndOf(years, earlier) - (periods is [.., var last] ? last.Until : 0);
        return (point, deviations) =>
        {
            for (int i = 0; i < before.Length; i++)
                deviations[i] = MidPoint(3, before[i].Then(length, MidVol(point[0], point[1], logMoneyness[i])), logMoneyness[i]);
        };
    }

    private static double FarthestMid(ExpiryTargets expiry)
    {
        double farthest = 0;
        for (int i = 0; i < expiry.Quotes.Count; i++)
            farthest = expiry.Quotes.HasMid(i) ? double.Max(farthest, double.Abs(expiry.Quotes.LogMoneyness[i])) : farthest;
        return farthest;
    }

    private static CevPeriod[] PeriodsOf(SmileFormula? formula) => ((Piecewise?)formula)?.Periods ?? [];

    /// <summary>Each expiry's years date from its own last quotes, so two that are moments apart can be out of order.</summary>
    private static double EndOf(double years, SmileFormula? earlier) =>
        PeriodsOf(earlier) is [.., var last] ? double.Max(years, last.Until * (1 + 1e-6)) : years;

    private static Dual MidVol(double nu, double beta, double k) => nu * Dual.Exp((beta - 1) * Dual.Variable(k / 2));

    private static double MidPoint(int order, in OmegaIntegrals integrals, double k) =>
        ProxyVols.Deviation(ProxyKind.LogNormal, order, ExpansionPoint.Mid, integrals, -k);

    private static OmegaIntegrals Integrals(CevPeriod[] periods, double k)
    {
        var (integrals, start) = (default(OmegaIntegrals), 0.0);
        foreach (var (until, nu, beta) in periods)
            (integrals, start) = (integrals.Then(until - start, MidVol(nu, beta, k)), until);
        return integrals;
    }

    private sealed class Piecewise(CevPeriod[] periods) : SmileFormula
    {
        public CevPeriod[] Periods => periods;

        public override int? Order => 3;

        public override SmileParameters Parameters => new SmileParameters()
            .Add("nu", Array.ConvertAll(periods, period => period.Nu))
            .Add("beta", Array.ConvertAll(periods, period => period.Beta))
            .Add("until", Array.ConvertAll(periods, period => period.Until));

        public override double Deviation(double k) => MidPoint(3, Integrals(periods, k), k);

        public override double LastTerm(double k) => Deviation(k) - MidPoint(2, Integrals(periods, k), k);

        /// <summary>
        /// The response at which Black's delta plus vega's share is the paper's delta. Past three deviations that divides one
        /// vanishing number by another, so it gives way smoothly to the short-time response.
        /// </summary>
        public override double ForwardResponse(double k)
        {
            var integrals = Integrals(periods, k);
            double deviation = MidPoint(3, integrals, k), d1 = deviation / 2 - k / deviation, shortTime = base.ForwardResponse(k);
            if (double.Abs(d1) > 6)
                return shortTime;
            double paper = (ProxyDeltas.Call(2, integrals, -k, k / 2) - Normal.Cdf(d1)) / (Normal.Pdf(d1) * deviation);
            return double.Lerp(shortTime, paper, double.Exp(-double.Pow(d1 / 4, 8)));
        }
    }
}
