using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Risk;

/// <summary>
/// The cash value and the Greeks of a position, or a sum of them: those of <see cref="OptionValue"/>, times the units.
/// A number that does not apply to one position is NaN in every sum that holds it.
/// </summary>
public readonly record struct Exposure
{
    /// <summary>The cash value. A premium in coins counts at the forward.</summary>
    public double Value { get; init; }

    /// <inheritdoc cref="OptionValue.Delta"/>
    public double Delta { get; init; }

    /// <inheritdoc cref="OptionValue.SpotDelta"/>
    public double SpotDelta { get; init; }

    /// <inheritdoc cref="OptionValue.SmileDelta"/>
    public double SmileDelta { get; init; }

    /// <inheritdoc cref="OptionValue.HedgeDelta"/>
    public double HedgeDelta { get; init; }

    /// <inheritdoc cref="OptionValue.Gamma"/>
    public double Gamma { get; init; }

    /// <inheritdoc cref="OptionValue.SpotGamma"/>
    public double SpotGamma { get; init; }

    /// <summary>The value's derivative in the spot's relative shift, at a fixed vol. It adds up across underlyings.</summary>
    public double CashDelta { get; init; }

    /// <summary>Its second derivative in that shift.</summary>
    public double CashGamma { get; init; }

    /// <inheritdoc cref="OptionValue.Vega"/>
    public double Vega { get; init; }

    /// <inheritdoc cref="OptionValue.Theta"/>
    public double Theta { get; init; }

    /// <inheritdoc cref="OptionValue.Rho"/>
    public double Rho { get; init; }

    /// <inheritdoc cref="OptionValue.Vanna"/>
    public double Vanna { get; init; }

    /// <inheritdoc cref="OptionValue.Volga"/>
    public double Volga { get; init; }

    /// <inheritdoc cref="OptionValue.Charm"/>
    public double Charm { get; init; }

    /// <summary>This plus a multiple of another.</summary>
    public Exposure Plus(in Exposure other, double times = 1) => new()
    {
        Value = Value + times * other.Value,
        Delta = Delta + times * other.Delta,
        SpotDelta = SpotDelta + times * other.SpotDelta,
        SmileDelta = SmileDelta + times * other.SmileDelta,
        HedgeDelta = HedgeDelta + times * other.HedgeDelta,
        Gamma = Gamma + times * other.Gamma,
        SpotGamma = SpotGamma + times * other.SpotGamma,
        CashDelta = CashDelta + times * other.CashDelta,
        CashGamma = CashGamma + times * other.CashGamma,
        Vega = Vega + times * other.Vega,
        Theta = Theta + times * other.Theta,
        Rho = Rho + times * other.Rho,
        Vanna = Vanna + times * other.Vanna,
        Volga = Volga + times * other.Volga,
        Charm = Charm + times * other.Charm,
    };

    /// <summary>Without the numbers that are counted in units of an underlying, for a sum over several.</summary>
    public Exposure InCashOnly() => this with
    {
        Delta = double.NaN,
        SpotDelta = double.NaN,
        SmileDelta = double.NaN,
        HedgeDelta = double.NaN,
        Gamma = double.NaN,
        SpotGamma = double.NaN,
        Vanna = double.NaN,
        Charm = double.NaN,
    };
}
