namespace StreamPricer.Math.Options;

/// <summary>An option's cash value and its derivatives at a fixed implied vol.</summary>
/// <param name="Price">The present value.</param>
/// <param name="Delta">The first derivative in the forward.</param>
/// <param name="Gamma">The second derivative in the forward.</param>
/// <param name="Vega">The derivative in the vol, per unit of vol.</param>
/// <param name="Theta">The change per year as time passes, at a fixed forward and rate.</param>
public readonly record struct OptionGreeks(double Price, double Delta, double Gamma, double Vega, double Theta)
{
    /// <summary>The delta if the vol moves by <paramref name="volSlope"/> for each unit that the forward does.</summary>
    public double DeltaWith(double volSlope) => Delta + Vega * volSlope;
}
