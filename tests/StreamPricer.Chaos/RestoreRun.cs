using System.Diagnostics;
using StreamPricer.Host.Simulation;
using StreamPricer.Host.Tests.Rig;

namespace StreamPricer.Chaos;

/// <summary>Times a take-over, from the group's assignment until every partition publishes, of one partition and of many.</summary>
internal static class RestoreRun
{
    private const double MostTimesOne = 3;
    private const int Passes = 3;

    public static async Task<int> RunAsync(int partitions, TimeSpan roundTrip)
    {
        var (one, many) = (await MedianAsync(1, roundTrip), await MedianAsync(partitions, roundTrip));
        bool passed = many / one < MostTimesOne;
        Console.WriteLine(
            $"{(passed ? "Passed" : "FAILED")}: with round trips of {roundTrip.TotalMilliseconds} ms, one partition took "
            + $"{one.TotalSeconds:0.00} s and {partitions} took {many.TotalSeconds:0.00} s, which is {many / one:0.0} times as long.");
        return passed ? 0 : 1;
    }

    private static async Task<TimeSpan> MedianAsync(int partitions, TimeSpan roundTrip)
    {
        using var cluster = TestCluster.Embedded(partitions: partitions);
        var settings = cluster.Settings with { CheckpointInterval = TimeSpan.FromSeconds(5) };
        var chain = new SimulatedMarket(Market.Open, new MarketOptions { Underlyings = 1, Expiries = 3, Strikes = 12 }).Snapshot().ToList();
        await Task.WhenAll(Enumerable.Range(0, partitions).Select(partition =>
            cluster.ProduceAsync(partition, null, Market.Json([.. chain.Select(quote => quote with { Underlying = $"U{partition}" })]))));
        await (await LocalPricer.StartAsync(settings)).DisposeAsync();

        cluster.Broker.Delay(roundTrip);
        var times = new List<TimeSpan>();
        while (times.Count < Passes)
        {
            await using var pricer = new LocalPricer(settings);
            await WhileAsync(() => pricer.Service.NotReady?.StartsWith("restoring", StringComparison.Ordinal) == false);
            var restoring = Stopwatch.StartNew();
            await WhileAsync(() => pricer.Service.NotReady is not null);
            times.Add(restoring.Elapsed);
            if (pricer.Log.Events("Restored").Sum(restored => restored.GetProperty("books").GetInt32()) != partitions)
                throw new InvalidOperationException($"Books are missing:\n{pricer.Log}");
        }

        return times.Order().ElementAt(Passes / 2);
    }

    private static async Task WhileAsync(Func<bool> holds)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (holds())
            await Task.Delay(2, patience.Token);
    }
}
