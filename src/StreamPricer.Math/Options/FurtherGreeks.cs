namespace StreamPricer.Math.Options;

/// <summary>The derivatives beyond <see cref="OptionGreeks"/>, at a fixed implied vol.</summary>
/// <param name="Vanna">Delta's derivative in the vol.</param>
/// <param name="Volga">Vega's derivative in the vol.</param>
/// <param name="Charm">Delta's change per year as time passes, at a fixed forward and rate.</param>
/// <param name="Rho">The value's derivative in the rate, at a fixed spot.</param>
internal readonly record struct FurtherGreeks(double Vanna, double Volga, double Charm, double Rho);
