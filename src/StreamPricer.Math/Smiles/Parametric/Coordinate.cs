namespace StreamPricer.Math.Smiles.Parametric;

/// <summary>One number that a fit moves.</summary>
/// <param name="Start">A guess from the quotes. Where they say nothing more, the fit stays near it.</param>
/// <param name="Scale">A change that would not surprise.</param>
/// <param name="Low">Its least value.</param>
/// <param name="High">Its greatest.</param>
internal readonly record struct Coordinate(double Start, double Scale, double Low, double High)
{
    /// <summary>A correlation, kept a little inside its bounds.</summary>
    public static Coordinate Correlation => new(-0.3, 0.5, -0.999, 0.999);

    /// <summary>A positive level, which may end far from its guess.</summary>
    public static Coordinate Level(double guess) => new(guess, guess, guess / 100, guess * 100);

    /// <summary>The step for a derivative by differences.</summary>
    public double Bump => 1e-6 * Scale;

    public double Clamp(double value) => double.Clamp(value, Low, High);
}
