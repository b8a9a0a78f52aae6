using StreamPricer.Host.Tests.Rig;

namespace StreamPricer.Chaos;

/// <summary>
/// Strikes while the market moves, without waiting for the pricers to recover from the fault before. After every few faults
/// it lets them settle, and compares their books and surfaces with an undisturbed run.
/// </summary>
internal static class ChaosRun
{
    private const int FaultsPerRound = 10;
    private const int Underlyings = 8;

    public static async Task<int> RunAsync(int seed, int faults, CancellationToken stop)
    {
        var random = new Random(seed);
        using var cluster = TestCluster.Embedded(FaultDeck.Brokers);

        // Nothing ages out, so a message lost at any time is still missing at the end.
        cluster.Settings = cluster.Settings with { Defaults = cluster.Settings.Defaults with { MaxQuoteAge = TimeSpan.FromDays(1) } };
        using var subscriber = new Subscriber(cluster);
        using var fleet = new Fleet(cluster, random);
        var market = new Market(cluster, Underlyings, seed);
        var deck = new FaultDeck(cluster, fleet, market, random);
        fleet.Add();
        fleet.Add();
        await market.StepDuringAsync(Eventually.TrueAsync(() => subscriber.Latest.Count == Underlyings, "the pricers started"));
        await UndisturbedMemory.TeachAsync(cluster, market, subscriber);

        foreach (int[] round in Enumerable.Range(1, faults).Chunk(FaultsPerRound))
        {
            await market.StepDuringAsync(StrikeAsync(round));
            try
            {
                await Undisturbed.ConfirmAsync(cluster, market, subscriber);
            }
            catch (TimeoutException difference)
            {
                fleet.Faults.Add($"{difference.Message}\n{fleet}");
            }

            fleet.CheckAlive();
            if (fleet.Faults.Concat(subscriber.Faults).FirstOrDefault() is { } fault)
            {
                Console.WriteLine($"FAILED after {round[^1]} faults with seed {seed}: {fault}");
                return 1;
            }

            Console.WriteLine($"After {round[^1]} faults, books, surfaces and memories agree with an undisturbed run.");
        }

        Console.WriteLine(
            $"Passed: {faults} faults, {market.Sent.Count} quotes and none lost, {subscriber.Received} surfaces and none with arbitrage; "
            + $"{subscriber.Dropped} were duplicates or a former owner's, and their sequence said so.");
        return 0;

        async Task StrikeAsync(int[] round)
        {
            foreach (int number in round)
            {
                var (name, strike) = deck.Draw();
                Console.WriteLine($"{number,4} {name}");
                await strike();
                await Task.Delay(random.Next(1500), stop);
            }
        }
    }
}
