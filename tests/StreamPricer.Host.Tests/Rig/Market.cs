using System.Buffers;
using System.Collections.Concurrent;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Simulation;

namespace StreamPricer.Host.Tests.Rig;

/// <summary>
/// A small simulated market, in its own time, that remembers all it has sent. Every message also withdraws a contract that no other
/// message names, so a lost message shows in the final book even if its quotes have since been replaced.
/// </summary>
internal sealed class Market(TestCluster cluster, int underlyings = TestCluster.Partitions, int seed = 1)
{
    public static readonly DateTimeOffset Open = new(2024, 3, 5, 15, 0, 0, TimeSpan.Zero);

    private readonly SimulatedMarket market =
        new(Open, new MarketOptions { Seed = seed, Underlyings = underlyings, Expiries = 3, Strikes = 12 });
    private readonly Dictionary<string, Quote> firstOptions = [];
    private int steps;

    public IReadOnlyList<string> Underlyings => market.Underlyings;

    public List<Quote> Sent { get; } = [];

    public DateTimeOffset Time { get; private set; } = Open;

    public static byte[] Json(params ReadOnlySpan<Quote> quotes)
    {
        var json = new ArrayBufferWriter<byte>();
        QuoteJson.WriteArray(quotes, json);
        return json.WrittenSpan.ToArray();
    }

    /// <summary>Underlyings that no longer go to their first partition, as after partitions have been added.</summary>
    public ConcurrentDictionary<string, int> Moved { get; } = new();

    public int PartitionOf(string underlying) =>
        Moved.GetValueOrDefault(underlying, Underlyings.Index().First(named => named.Item == underlying).Index % TestCluster.Partitions);

    /// <summary>Moves the market on by some quarters of a second, sending one message for each underlying each time.</summary>
    public async Task StepAsync(int count = 1)
    {
        for (int i = 0; i < count; i++)
        {
            Time = Open.AddMilliseconds(250 * steps++);
            var moved = market.Advance(Time).ToLookup(quote => quote.Underlying);
            await Task.WhenAll(Underlyings.Select(name => SendAsync([.. moved[name], Tracer(name, moved[name])])));
        }
    }

    /// <summary>Lets time pass before the next step.</summary>
    public void Skip(TimeSpan span) => steps += (int)(span.TotalMilliseconds / 250);

    /// <summary>Keeps stepping until <paramref name="work"/> is done.</summary>
    public async Task StepDuringAsync(Task work)
    {
        while (!work.IsCompleted)
            await Task.WhenAll(StepAsync(), Task.WhenAny(work, Task.Delay(100)));
        await work;
    }

    /// <summary>Sends quotes of one underlying.</summary>
    public Task SendAsync(Quote[] quotes)
    {
        Sent.AddRange(quotes);
        return cluster.ProduceAsync(PartitionOf(quotes[0].Underlying), quotes[0].Underlying, Json(quotes));
    }

    private Quote Tracer(string underlying, IEnumerable<Quote> moved)
    {
        if (!firstOptions.TryGetValue(underlying, out var option))
            firstOptions[underlying] = option = moved.Last(quote => quote.Contract is not null);
        return new Quote(Time, underlying, option.Contract!.Value with { Strike = 1e7 + steps }, 0, 0);
    }
}
