using BenchmarkDotNet.Attributes;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Smiles.Spline;
using StreamPricer.Math.Smiles.Spline.Costs;

namespace StreamPricer.Benchmarks;

/// <summary>One expiry's heat-kernel expansion at all 80 nodes, at each vector width. One that the machine lacks is emulated.</summary>
public class SplineExpansionBenchmarks
{
    private const double Scale = 0.1;

    private readonly SplineExpansion expansion = new();
    private readonly double[] coefficients = new double[SplineBasis.Size];

    [GlobalSetup]
    public void MakeCurve() => ShapePrior.WriteLikeliest(double.Log(Scale), coefficients);

    [Benchmark(Baseline = true)]
    public double Scalar() => Evaluate(LaneWidth.Scalar);

    [Benchmark]
    public double Vector128() => Evaluate(LaneWidth.Vector128);

    [Benchmark]
    public double Vector256() => Evaluate(LaneWidth.Vector256);

    [Benchmark]
    public double Vector512() => Evaluate(LaneWidth.Vector512);

    private double Evaluate(LaneWidth width) => expansion.Evaluate(coefficients, Scale, order: 1, width).LogDeviations[0];
}
