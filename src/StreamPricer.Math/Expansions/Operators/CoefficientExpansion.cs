using StreamPricer.Math.Differentiation;
using StreamPricer.Math.Models;
using StreamPricer.Math.Numerics.Integration;

namespace StreamPricer.Math.Expansions.Operators;

/// <summary>A polynomial expansion of a model's generator, in the sense of Definition 2.2 of Lorig, Pagliarani and Pascucci.</summary>
internal abstract class CoefficientExpansion(VolatilityModel model, ForwardFrame frame, int order, Func<double, double>? forwardCentre)
{
    private readonly TwoFactorModel? twoFactor = model as TwoFactorModel;

    public OperatorInputs Inputs { get; } = new(order, model is TwoFactorModel);

    public ForwardFrame Frame => frame;

    public bool IsPiecewiseConstant => frame.IsPiecewiseConstant && forwardCentre is null && FactorCentreIsFixed();

    /// <summary>The log-moneyness up to which rounding in the terms stays out of the implied vol.</summary>
    public virtual double Reach => double.PositiveInfinity;

    /// <summary>Writes all of <see cref="Inputs"/> at one time.</summary>
    public void Sample(double time, Span<double> values)
    {
        double forward = forwardCentre is null ? frame.Forward : Guard.Positive(forwardCentre(time), "centre");
        double factor = twoFactor?.FactorCentre(time) ?? 0;
        (values[Inputs.Widths], values[Inputs.Widths + 1]) = Expand(time, frame.Spot<Real>(time, forward).Value, factor, values);
        values[Inputs.Offsets] = forwardCentre is null ? 0 : -frame.LogMoneyness(forward);
        values[Inputs.Offsets + 1] = (twoFactor?.InitialFactor ?? 0) - factor;
    }

    /// <summary>Writes the coefficients' terms around a point; Hermite terms in units of the weight's deviations.</summary>
    /// <returns>The variances of the Gaussian weight whose Hermite polynomials are the basis. At zero those are plain powers.</returns>
    protected abstract (double X, double Y) Expand(double time, double spot, double factor, Span<double> terms);

    /// <summary>a, f, b and c of (2.4).</summary>
    protected void Generator<T>(double time, T spot, T factor, Span<T> coefficients)
        where T : struct, IReal<T>
    {
        var moments = model.Generator(time, spot, factor);
        coefficients[(int)Coefficient.A] = 0.5 * moments.Variance;
        coefficients[(int)Coefficient.F] = moments.FactorDrift;
        coefficients[(int)Coefficient.B] = 0.5 * moments.FactorVariance;
        coefficients[(int)Coefficient.C] = moments.Covariance;
    }

    private bool FactorCentreIsFixed()
    {
        for (int node = 0; twoFactor is not null && node < Lobatto.Size; node++)
        {
            if (twoFactor.FactorCentre(frame.Years * Lobatto.Node(node)) != twoFactor.InitialFactor)
                return false;
        }

        return true;
    }
}
