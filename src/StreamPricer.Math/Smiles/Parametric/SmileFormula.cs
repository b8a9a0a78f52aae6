namespace StreamPricer.Math.Smiles.Parametric;

/// <summary>A parametric model at one expiry, with the forward as the unit of price.</summary>
internal abstract class SmileFormula
{
    /// <summary>The expansion's order, if the formula is one.</summary>
    public virtual int? Order => null;

    /// <summary>Up to how many deviations from the money the formula is used, however far the quotes go.</summary>
    public virtual double Reach => double.PositiveInfinity;

    /// <summary>Everything that <see cref="ParametricModel.ReadFormula"/> needs, under the names that <c>eval</c> uses.</summary>
    public abstract SmileParameters Parameters { get; }

    /// <summary>Vol × √years at a log-moneyness. It is raw: zero or negative where the expansion fails.</summary>
    public abstract double Deviation(double k);

    /// <summary>What the expansion's last order adds to <see cref="Deviation"/>.</summary>
    public virtual double LastTerm(double k) => 0;

    /// <summary>
    /// See <see cref="Smile.ForwardResponse"/>; k is not zero. A model with no local-vol curve of its own holds fixed the one
    /// that its smile implies at short times, where k over the deviation is the integral of 1/σ from the forward to the strike.
    /// </summary>
    public virtual double ForwardResponse(double k) => (Deviation(k) / Deviation(0) - 1) / k;
}
