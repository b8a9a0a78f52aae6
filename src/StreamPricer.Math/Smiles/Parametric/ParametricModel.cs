using System.Numerics.Tensors;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Targets;

namespace StreamPricer.Math.Smiles.Parametric;

/// <summary>How a model's expiries share their parameters.</summary>
internal enum Coupling
{
    /// <summary>Each has its own.</summary>
    Alone,

    /// <summary>Each adds a period to those of the expiry before.</summary>
    Bootstrapped,

    /// <summary>One set serves them all.</summary>
    Joint,
}

/// <summary>Writes a formula's deviations at fixed strikes, for a point of the fit.</summary>
internal delegate void DeviationsAt(double[] point, Span<double> deviations);

/// <summary>A streaming model with a few parameters. Nothing rules its arbitrage out: it is looked for, and reported.</summary>
internal abstract class ParametricModel(string name, Coupling coupling) : ISmileModel
{
    protected const string YearsName = "years";

    public string Name => name;

    public Coupling Coupling => coupling;

    public bool ExcludesArbitrage => false;

    public ISmileFitter CreateFitter(CalibrationSettings settings, bool calendarApplies) => new ParametricFitter(this, calendarApplies);

    public Smile Read(SmileParameters parameters)
    {
        try
        {
            return ParametricSmile.Read(ReadFormula(parameters), parameters);
        }
        catch (Exception refusal) when (refusal is ArgumentException or ArithmeticException)
        {
            throw new FormatException($"the {name} parameters are impossible: {refusal.Message}", refusal);
        }
    }

    /// <summary>What the fit moves.</summary>
    /// <param name="expiries">First the expiry to fit; then, unless it is fitted alone, all later ones.</param>
    public abstract Coordinate[] Coordinates(IReadOnlyList<ExpiryTargets> expiries);

    /// <param name="point">A value for each coordinate.</param>
    /// <param name="years">The time to expiry.</param>
    /// <param name="earlier">For a bootstrapped model, the formula of the expiry before.</param>
    public abstract SmileFormula Formula(double[] point, double years, SmileFormula? earlier);

    /// <summary>The inverse of <see cref="SmileFormula.Parameters"/>.</summary>
    public abstract SmileFormula ReadFormula(SmileParameters parameters);

    /// <summary>The fit's inner loop, on rising strikes. It reads the smile that would be published, tails and all.</summary>
    public virtual DeviationsAt Bind(double[] logMoneyness, double years, SmileFormula? earlier) => (point, deviations) =>
    {
        var smile = ParametricSmile.Of(Formula(point, years, earlier), logMoneyness[0], logMoneyness[^1]);
        if (smile is null)
            deviations.Fill(double.NaN);
        else
            smile.Table.LogDeviations(logMoneyness, deviations);
        TensorPrimitives.Exp(deviations, deviations);
    };

    protected static double MoneyDeviation(ExpiryTargets expiry) => double.Exp(expiry.Quotes.NearMoneyLevel());

    protected static double MoneyVol(ExpiryTargets expiry) => MoneyDeviation(expiry) / double.Sqrt(expiry.Years);
}
