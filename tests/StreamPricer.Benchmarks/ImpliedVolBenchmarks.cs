using BenchmarkDotNet.Attributes;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Benchmarks;

/// <summary>The time per implied vol at each vector width. A width that the machine lacks is emulated, and slow.</summary>
public class ImpliedVolBenchmarks
{
    private const int Count = 4096;

    private readonly double[] moneyness = new double[Count], strikes = new double[Count], prices = new double[Count];
    private readonly double[] deviations = new double[Count];
    private readonly OptionType[] types = new OptionType[Count];
    private readonly ImpliedVol[] vols = new ImpliedVol[Count];

    // As in an index chain: a day to years, from four deviations below the money to three above.
    [GlobalSetup]
    public void MakePrices()
    {
        var random = new Random(1);
        for (int i = 0; i < Count; i++)
        {
            double deviation = 0.01 + 0.4 * random.NextDouble(), k = deviation * (7 * random.NextDouble() - 4);
            (moneyness[i], strikes[i], prices[i]) = (k, double.Exp(k), UnitBlack.Price(k, deviation));
            types[i] = k < 0 ? OptionType.Put : OptionType.Call;
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Count)]
    public void Scalar() => UnitBlack.Deviations(moneyness, prices, deviations, LaneWidth.Scalar);

    [Benchmark(OperationsPerInvoke = Count)]
    public void Vector128() => UnitBlack.Deviations(moneyness, prices, deviations, LaneWidth.Vector128);

    [Benchmark(OperationsPerInvoke = Count)]
    public void Vector256() => UnitBlack.Deviations(moneyness, prices, deviations, LaneWidth.Vector256);

    [Benchmark(OperationsPerInvoke = Count)]
    public void Vector512() => UnitBlack.Deviations(moneyness, prices, deviations, LaneWidth.Vector512);

    /// <summary>The public call, which also checks bounds and takes each strike's logarithm.</summary>
    [Benchmark(OperationsPerInvoke = Count)]
    public void FromCashPrices() => Black.ImpliedVols(types, 1, strikes, 1, prices, vols);
}
