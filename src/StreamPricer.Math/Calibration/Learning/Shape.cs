using StreamPricer.Math.Calibration.Memory;

namespace StreamPricer.Math.Calibration.Learning;

/// <summary>
/// Something that varies along a smile, as its parts in three polynomials of d = N(d1) − ½: 1, d/√v and d²/v − 1.
/// They are orthonormal over <see cref="D"/> with <see cref="Weights"/>, so each part can be learnt alone.
/// </summary>
internal readonly record struct Shape(double Level, double Tilt, double Bend)
{
    public const int Points = 5;

    /// <summary>v, the weighted mean of d².</summary>
    private const double Variance = 0.06;

    private static readonly double Spread = double.Sqrt(Variance);

    /// <summary>Where a smile is read: from the 10-delta call to the 10-delta put.</summary>
    public static ReadOnlySpan<double> D => [-0.4, -0.2, 0, 0.2, 0.4];

    public double Sum => Level + Tilt + Bend;

    public double AtTheMoney => Level - Bend;

    /// <summary>The coefficients of 1, d and d².</summary>
    public (double, double, double) Powers => (AtTheMoney, Tilt / Spread, Bend / Variance);

    /// <summary>About as vega, by which a vol's move becomes a hedge's error.</summary>
    private static ReadOnlySpan<double> Weights => [0.125, 0.25, 0.25, 0.25, 0.125];

    public static implicit operator Shape(double each) => new(each, each, each);

    public static Shape operator +(Shape a, Shape b) => new(a.Level + b.Level, a.Tilt + b.Tilt, a.Bend + b.Bend);

    public static Shape operator -(Shape a, Shape b) => new(a.Level - b.Level, a.Tilt - b.Tilt, a.Bend - b.Bend);

    public static Shape operator *(Shape a, Shape b) => new(a.Level * b.Level, a.Tilt * b.Tilt, a.Bend * b.Bend);

    public static Shape operator /(Shape a, Shape b) => new(a.Level / b.Level, a.Tilt / b.Tilt, a.Bend / b.Bend);

    /// <summary>The share of the value at one of the points.</summary>
    public static Shape Of(int point, double value) =>
        Weights[point] * value * new Shape(1, D[point] / Spread, D[point] * D[point] / Variance - 1);

    public static Shape Read(BinaryReader reader) => new(reader.ReadNumber(), reader.ReadNumber(), reader.ReadNumber());

    public void Write(BinaryWriter writer) => writer.WriteNumbers(Level, Tilt, Bend);
}
