using BenchmarkDotNet.Attributes;
using StreamPricer.Benchmarks.Targets;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Options;
using StreamPricer.Math.Risk;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Benchmarks;

/// <summary>1,000 listed options of a real chain, valued with all their Greeks and repriced in 11 × 5 scenarios.</summary>
[MemoryDiagnoser]
public class RiskBenchmarks
{
    private Surface surface = null!;
    private Position[] positions = [];

    /// <summary>The first is European, and the second American.</summary>
    [Params(MovingChain.Spx, MovingChain.Tsla)]
    public string File { get; set; } = MovingChain.Spx;

    /// <summary>The cheapest rule, and the dearest.</summary>
    [Params(SpotRule.StickyStrike, SpotRule.StickyLocalVol)]
    public SpotRule Rule { get; set; } = SpotRule.StickyStrike;

    [GlobalSetup]
    public void Load()
    {
        var (market, random) = (new MovingChain(File), new Random(1));
        var (_, quotes) = market.NextBook();
        surface = market.First;
        positions = [.. random.GetItems([.. quotes], 1000).Select(quote => Position.Of(quote.Contract, 100 * random.Next(-50, 51)))];
    }

    [Benchmark]
    public double Scenarios()
    {
        var portfolio = new Portfolio(surface, positions);
        var scenarios = from spot in Enumerable.Range(-5, 11)
                        from vol in Enumerable.Range(-2, 5)
                        select new Scenario(0.02 * spot, 0.02 * vol, TimeSpan.FromDays(1), Rule);
        return scenarios.Sum(scenario => portfolio.Profits(scenario).Sum(profit => profit.Amount));
    }

    internal static IEnumerable<Figure> Figures(Peer peer)
    {
        const string Name = "Risk of 1,000 European positions in 55 scenarios";
        yield return new(Name, Time(new()), "ms", "5 Q", 5 * peer.SabrFitMs);
        yield return new("The same, local vols fixed", Time(new() { Rule = SpotRule.StickyLocalVol }), "ms", "5 Q", 5 * peer.SabrFitMs);
        yield return new("The same, of American TSLA", Time(new() { File = MovingChain.Tsla }), "ms");
    }

    private static double Time(RiskBenchmarks benchmark)
    {
        benchmark.Load();
        return Timing.MedianMilliseconds(() => benchmark.Scenarios());
    }
}
