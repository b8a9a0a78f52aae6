namespace StreamPricer.Math.American;

/// <summary>Where an option lies against early exercise.</summary>
internal enum Holding
{
    Held,

    /// <summary>Held, but so near the exercise boundary that the grid's gamma ripples, and the pricing equation gives no theta.</summary>
    NextToExercise,

    /// <summary>The bumps tell nothing, as when one is exercised and the other is not. The option is valued by itself.</summary>
    Undecided,
    Exercised,
}

/// <summary>An early-exercise premium and its derivatives, in units of the discounted forward.</summary>
/// <param name="Value">The premium.</param>
/// <param name="Delta">In the forward, over its present level.</param>
/// <param name="Gamma">The second derivative in the same.</param>
/// <param name="Vega">In the log of the vol.</param>
/// <param name="Theta">In time, over the time to expiry.</param>
/// <param name="Holding">The others mean nothing for an option that is exercised or undecided.</param>
internal readonly record struct PremiumGreeks(double Value, double Delta, double Gamma, double Vega, double Theta, Holding Holding);
