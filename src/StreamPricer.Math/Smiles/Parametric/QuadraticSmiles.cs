using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Expansions;
using StreamPricer.Math.Models;

namespace StreamPricer.Math.Smiles.Parametric;

/// <summary><c>quadratic</c>: a <see cref="QuadraticModel"/> for each expiry, by the heat-kernel expansion of order 2.</summary>
internal sealed class QuadraticSmiles() : ParametricModel("quadratic", Coupling.Alone)
{
    public override Coordinate[] Coordinates(IReadOnlyList<ExpiryTargets> expiries)
    {
        // The expansion needs the vol to change by no more than itself, or so, over one deviation.
        double slope = 1 / MoneyDeviation(expiries[0]), bend = slope * slope;
        return [Coordinate.Level(MoneyVol(expiries[0])), new(1, slope, 1 - 2 * slope, 1 + 2 * slope), new(0, bend, -2 * bend, 4 * bend)];
    }

    public override SmileFormula Formula(double[] point, double years, SmileFormula? earlier) =>
        new HeatKernel(new QuadraticModel(point[0], point[1], point[2]), years);

    public override SmileFormula ReadFormula(SmileParameters parameters) =>
        Formula([parameters.Number("sigma"), parameters.Number("psi"), parameters.Number("gamma")], parameters.Number(YearsName), null);

    private sealed class HeatKernel(QuadraticModel model, double years) : SmileFormula
    {
        // Where the diffusion falls to this share of today's, the strikes beyond are all but out of reach.
        private const double LeastDiffusion = 0.01;

        private readonly HeatKernelExpansion expansion = new(model, new SpotMarket(1), years);
        private HeatKernelExpansion[]? bumped;

        public override int? Order => 2;

        public override SmileParameters Parameters =>
            new SmileParameters().Add("sigma", model.Sigma).Add("psi", model.Psi).Add("gamma", model.Gamma).Add(YearsName, years);

        public override double Deviation(double k) => Deviation(expansion, k);

        public override double LastTerm(double k) => Deviation(k) - Deviation(new(model, new SpotMarket(1), years, order: 1), k);

        public override double ForwardResponse(double k)
        {
            HeatKernelExpansion Moved(double move) => new(model, new SpotMarket(double.Exp(move)), years);

            double bump = 1e-3 * model.Sigma * double.Sqrt(years);
            var ends = bumped ??= [Moved(-bump), Moved(bump)];
            return (Deviation(ends[1], k) - Deviation(ends[0], k)) / (2 * bump * Deviation(k));
        }

        private double Deviation(HeatKernelExpansion of, double k)
        {
            double strike = double.Exp(k);
            var (from, to) = (double.Min(strike, 1), double.Max(strike, 1));
            double lowest = model.Gamma > 0 ? double.Clamp(1 - model.Psi / model.Gamma, from, to) : strike;
            return model.Vol(0, lowest) * lowest > LeastDiffusion * model.Sigma ? of.ImpliedVol(strike) * double.Sqrt(years) : 0;
        }
    }
}
