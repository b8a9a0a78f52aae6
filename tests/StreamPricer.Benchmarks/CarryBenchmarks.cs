using BenchmarkDotNet.Attributes;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.SharedData;

namespace StreamPricer.Benchmarks;

/// <summary>From a real chain's prices to its forwards and vol bands. The warm cases include moving the quotes.</summary>
[MemoryDiagnoser]
public class CarryBenchmarks
{
    private const double Move = 1.0005;

    private readonly CalibrationSettings settings = new();
    private OptionChain chain = new();
    private QuoteInverter inverter = null!;
    private DateTimeOffset time;
    private OptionQuote[][] books = [];
    private double spot;
    private int turn;

    [Params("spx-2019-05-13", "tsla-2024-07-15")]
    public string File { get; set; } = "";

    // Scaling every price moves every vol, and each expiry's discount, so that no band can be kept.
    [GlobalSetup]
    public void Load()
    {
        (_, chain, time) = MarketChains.Load($"market/quotes/{File}.csv");
        OptionQuote[] quotes = [.. chain.Expiries.SelectMany(expiry => expiry.Quotes.ToArray())];
        books = [quotes, [.. quotes.Select(quote => quote with { Bid = Move * quote.Bid, Ask = Move * quote.Ask })]];
        spot = chain.Spot!.Value;
        inverter = new QuoteInverter("XYZ", settings);
        inverter.Update(chain, time);
    }

    [Benchmark]
    public int Cold() => new QuoteInverter("XYZ", settings).Update(chain, time).Count;

    [Benchmark]
    public int EveryQuoteMoved() => Update(books[turn ^= 1]);

    [Benchmark]
    public int TenQuotesMoved() => Update(books[turn ^= 1].AsSpan(books[0].Length / 2, 10));

    [Benchmark]
    public int SpotMoved()
    {
        chain.SetSpot((turn ^= 1) == 0 ? spot : Move * spot, time.AddSeconds(1));
        return Update([]);
    }

    private int Update(ReadOnlySpan<OptionQuote> moved)
    {
        foreach (ref readonly var quote in moved)
            chain.Set(quote);
        return inverter.Update(chain, time).Count;
    }
}
