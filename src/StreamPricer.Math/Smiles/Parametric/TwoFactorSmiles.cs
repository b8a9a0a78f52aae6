using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Expansions;
using StreamPricer.Math.Models;

namespace StreamPricer.Math.Smiles.Parametric;

/// <summary>A <see cref="TwoFactorModel"/> whose parameters are the fit's coordinates, by the operator expansion.</summary>
internal abstract class TwoFactorSmiles(string name, Coupling coupling, string[] parameterNames) : ParametricModel(name, coupling)
{
    private const string OrderName = "order";
    private const int FittedOrder = 3;

    public sealed override SmileFormula Formula(double[] point, double years, SmileFormula? earlier) =>
        new Taylor(parameterNames, point, Model(point), years, FittedOrder);

    public sealed override SmileFormula ReadFormula(SmileParameters parameters)
    {
        double[] point = Array.ConvertAll(parameterNames, parameters.Number);
        double order = parameters.Number(OrderName);
        return double.IsInteger(order)
            ? new Taylor(parameterNames, point, Model(point), parameters.Number(YearsName), (int)order)
            : throw new FormatException($"the parameter '{OrderName}' must be a whole number");
    }

    protected abstract TwoFactorModel Model(double[] point);

    private sealed class Taylor(string[] names, double[] values, TwoFactorModel model, double years, int order) : SmileFormula
    {
        private readonly OperatorExpansion expansion = OperatorExpansion.Taylor(model, new SpotMarket(1), years, order);
        private readonly double rootYears = double.Sqrt(years);

        public override int? Order => order;

        // Further out the polynomial's highest power takes over, and a straight tail is the better guide.
        public override double Reach => 2.5;

        public override SmileParameters Parameters => names.Zip(values)
            .Aggregate(new SmileParameters(), (all, next) => all.Add(next.First, next.Second)).Add(YearsName, years).Add(OrderName, order);

        public override double Deviation(double k) => expansion.VolAt(k) * rootYears;

        public override double LastTerm(double k) => expansion.LastTerm(double.Exp(k)) * rootYears;
    }
}

/// <summary><c>sabr</c>: its own parameters for each expiry, as desks quote it.</summary>
internal sealed class SabrSmiles() : TwoFactorSmiles("sabr", Coupling.Alone, ["alpha", "beta", "nu", "rho"])
{
    public override Coordinate[] Coordinates(IReadOnlyList<ExpiryTargets> expiries)
    {
        // The expansion is in ν²T, and is of no use once that is well past 1.
        double unit = 1 / double.Sqrt(expiries[0].Years);
        return
        [
            Coordinate.Level(MoneyVol(expiries[0])), new(0.5, 0.5, 0, 1),
            new(0.4 * unit, unit, 1e-3 * unit, 2 * unit), Coordinate.Correlation,
        ];
    }

    protected override TwoFactorModel Model(double[] point) => new SabrModel(point[0], point[1], point[2], point[3]);
}

/// <summary><c>heston</c>: one set of parameters for all expiries, since one smile cannot tell v0, κ and θ apart.</summary>
internal sealed class HestonSmiles() : TwoFactorSmiles("heston", Coupling.Joint, ["v0", "kappa", "theta", "xi", "rho"])
{
    public override Coordinate[] Coordinates(IReadOnlyList<ExpiryTargets> expiries)
    {
        double near = MoneyVol(expiries[0]), far = MoneyVol(expiries[^1]);

        // The factor grows like e^(κt), and its powers must not overflow.
        double rate = 1 / expiries[^1].Years;
        return
        [
            Coordinate.Level(near * near), new(1, double.Max(2, rate), 1e-3, 50 * rate), Coordinate.Level(far * far),
            new(far, 3 * far, far / 1000, 30 * far), Coordinate.Correlation,
        ];
    }

    protected override TwoFactorModel Model(double[] point) => new HestonModel(point[0], point[1], point[2], point[3], point[4]);
}

/// <summary><c>three-halves</c>: one set of parameters for all expiries. Its κ and ξ are Heston's over the variance.</summary>
internal sealed class ThreeHalvesSmiles() : TwoFactorSmiles("three-halves", Coupling.Joint, ["v0", "kappa", "theta", "xi", "rho"])
{
    public override Coordinate[] Coordinates(IReadOnlyList<ExpiryTargets> expiries)
    {
        double near = MoneyVol(expiries[0]), far = MoneyVol(expiries[^1]);

        // The expansion is in κvT and ξ²vT, so the longest expiry sets the units.
        double unit = 1 / (far * far * expiries[^1].Years), root = double.Sqrt(unit);
        return
        [
            Coordinate.Level(near * near), new(0.1 * unit, unit, 1e-4 * unit, 5 * unit), Coordinate.Level(far * far),
            new(0.4 * root, root, 1e-3 * root, 4 * root), Coordinate.Correlation,
        ];
    }

    protected override TwoFactorModel Model(double[] point) => new ThreeHalvesModel(point[0], point[1], point[2], point[3], point[4]);
}
