using System.Diagnostics;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Streams;

namespace StreamPricer.Benchmarks.Service;

/// <summary>
/// How many times longer a replay takes with ten times as much of one thing. Each large run is set against the mean of the ten small
/// ones around it, since one small run can slip between collections, and the machine's speed drifts. It is the median of seven.
/// </summary>
/// <param name="Strikes">With ten times the strikes.</param>
/// <param name="Expiries">With ten times the expiries.</param>
/// <param name="Underlyings">With ten times the underlyings.</param>
/// <param name="TapeLength">With ten times the tape.</param>
/// <param name="HeapGrowth">The live heap near the end of the long tape, over that after its first tenth.</param>
internal sealed record ScalingMeasurement(double Strikes, double Expiries, double Underlyings, double TapeLength, double HeapGrowth)
{
    private const int Rounds = 50;

    private static readonly SyntheticMarket Base = new(Underlyings: 4, Expiries: 6, Strikes: 40);
    private static readonly TimeSpan Every = TimeSpan.FromSeconds(1);

    public static async Task<ScalingMeasurement> RunAsync() => new(
        await GrowthAsync(Base with { Strikes = 10 * Base.Strikes }, Rounds),
        await GrowthAsync(Base with { Expiries = 10 * Base.Expiries }, Rounds),
        await GrowthAsync(Base with { Underlyings = 10 * Base.Underlyings }, Rounds),
        await GrowthAsync(Base, 10 * Rounds),
        await HeapGrowthAsync());

    private static async Task<double> GrowthAsync(SyntheticMarket market, int rounds)
    {
        Quote[] small = [.. Base.Tape(Rounds)], large = [.. market.Tape(rounds)];

        // Untimed, so that compiling does not swell the small runs.
        await MeanSecondsAsync(large, runs: 2);
        double[] ratios = new double[7];
        for (int i = 0; i < ratios.Length; i++)
        {
            double before = await MeanSecondsAsync(small, runs: 5), seconds = await MeanSecondsAsync(large, runs: 1);
            ratios[i] = 2 * seconds / (before + await MeanSecondsAsync(small, runs: 5));
        }

        return ratios.Order().ElementAt(ratios.Length / 2);
    }

    private static async Task<double> MeanSecondsAsync(Quote[] tape, int runs)
    {
        var clock = Stopwatch.StartNew();
        for (int run = 0; run < runs; run++)
            await Replay.StreamAsync(tape, Every).CountAsync();
        return clock.Elapsed.TotalSeconds / runs;
    }

    private static async Task<double> HeapGrowthAsync()
    {
        const int rounds = 2000;
        var heaps = new List<long>();
        await foreach (var update in Replay.StreamAsync(Base.Tape(rounds), Every))
        {
            if (update is { Underlying: "U0", Sequence: rounds / 10 or rounds * 9 / 10 })
                heaps.Add(GC.GetTotalMemory(forceFullCollection: true));
        }

        return (double)heaps[1] / heaps[0];
    }
}
