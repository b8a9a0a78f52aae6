using StreamPricer.Math.Approximations;
using StreamPricer.Math.Calibration.Targets;

namespace StreamPricer.Math.Smiles.Parametric;

/// <summary>
/// <c>svi</c>: raw SVI for each expiry. The fit moves the least variance, the two wings' slopes, m and σ,
/// in which a positive variance and Lee's bound are plain limits on single coordinates.
/// </summary>
internal sealed class SviSmiles() : ParametricModel("svi", Coupling.Alone)
{
    public override Coordinate[] Coordinates(IReadOnlyList<ExpiryTargets> expiries)
    {
        double unit = MoneyDeviation(expiries[0]);
        Coordinate Wing(double guess) => new(guess * unit, unit, 1e-4 * unit, 0.99 * LeeMoments.MaxSlope);
        return
        [
            Coordinate.Level(0.8 * unit * unit), Wing(0.6), Wing(0.3),
            new(0.2 * unit, 2 * unit, -20 * unit, 20 * unit), new(unit, 2 * unit, 0.05 * unit, 50 * unit),
        ];
    }

    public override SmileFormula Formula(double[] point, double years, SmileFormula? earlier)
    {
        var (least, left, right, m, sigma) = (point[0], point[1], point[2], point[3], point[4]);
        return new Raw(least - sigma * double.Sqrt(left * right), (left + right) / 2, (right - left) / (right + left), m, sigma);
    }

    public override SmileFormula ReadFormula(SmileParameters parameters) => new Raw(
        parameters.Number("a"),
        Guard.NotNegative(parameters.Number("b"), "b"),
        Guard.Within(parameters.Number("rho"), -1, 1, "rho"),
        parameters.Number("m"),
        Guard.Positive(parameters.Number("sigma"), "sigma"));

    private sealed class Raw(double a, double b, double rho, double m, double sigma) : SmileFormula
    {
        public override SmileParameters Parameters =>
            new SmileParameters().Add("a", a).Add("b", b).Add("rho", rho).Add("m", m).Add("sigma", sigma);

        public override double Deviation(double k) => double.Sqrt(Svi.TotalVariance(k, a, b, rho, m, sigma));
    }
}
