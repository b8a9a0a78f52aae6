using BenchmarkDotNet.Attributes;
using StreamPricer.Math.American;
using StreamPricer.Math.Options;

namespace StreamPricer.Benchmarks;

/// <summary>One American put, at the resolution of surfaces and at that of the public pricer.</summary>
[MemoryDiagnoser]
public class AmericanBenchmarks
{
    private AmericanOption option = null!;
    private CarryPath path;

    [Params(0, 4)]
    public int Dividends { get; set; }

    [GlobalSetup]
    public void MakeOption()
    {
        option = new AmericanOption(OptionType.Put, Spot: 100, Strike: 105, Years: 1, Rate: 0.05)
        {
            Dividends = [.. Enumerable.Range(0, Dividends).Select(quarter => (0.1 + quarter / 4.0, 0.5))],
        };
        path = CarryPath.FromSpot(option.Years, option.Spot, double.Exp(-option.Rate), option.Rate, option.Dividends);
    }

    [Benchmark]
    public double SurfacePrice() => AmericanValuation.Price(option.Type, option.Strike, 0.25, path);

    [Benchmark]
    public OptionGreeks SurfaceGreeks() => AmericanGreeks.Of(option.Type, option.Strike, 0.25, path).Greeks;

    [Benchmark]
    public double FinePrice() => option.Price(0.25);
}
