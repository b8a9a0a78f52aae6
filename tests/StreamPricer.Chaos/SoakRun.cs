using System.Diagnostics;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Tests.Rig;

namespace StreamPricer.Chaos;

/// <summary>Holds a pricer process at twice the rate that it can fit, and watches its memory and the silences of each underlying.</summary>
internal static class SoakRun
{
    private const int Underlyings = 12;
    private const int Samples = 40;
    private const double MostGrowth = 1.10;

    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(10);

    public static async Task<int> RunAsync(TimeSpan duration, CancellationToken stop)
    {
        using var cluster = TestCluster.Embedded();
        cluster.Settings =
            cluster.Settings with { Consumer = new Dictionary<string, string>(), CheckpointInterval = TimeSpan.FromSeconds(5) };
        using var pricer = ToolProcess.Pricer(cluster);
        using var end = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var (flood, count) = (new Flood(cluster.Settings, Underlyings), new SurfaceCount(cluster));
        await Eventually.TrueAsync(() => pricer.Log.Partitions.Count == TestCluster.Partitions, "the pricer started");
        var load = Task.WhenAll(Threads.Run(() => flood.Run(end.Token)), Threads.Run(() => count.Run(end.Token)));
        try
        {
            await Eventually.TrueAsync(() => count.Underlyings == Underlyings, "every underlying was published");
            Console.WriteLine(
                $"{Underlyings} underlyings with {flood.Options} options\n updates/s  surfaces/s  resident MB  longest silence, s  cores");

            // The rate climbs until the pricer fits under half of it, and follows if the pricer gets faster.
            while ((await SampleAsync(TimeSpan.FromSeconds(3))).Overload < 2)
                flood.UpdatesPerSecond *= 1.5;
            Console.WriteLine("Soaking.");
            var samples = new List<Sample>();
            while (samples.Count < Samples)
            {
                samples.Add(await SampleAsync(duration / Samples));
                flood.UpdatesPerSecond *= samples[^1].Overload < 2 ? 1.25 : 1;
            }

            return Judge(samples, pricer.Log.Events("RecordsLost").Count());
        }
        finally
        {
            await end.CancelAsync();
            await load;
        }

        async Task<Sample> SampleAsync(TimeSpan length)
        {
            var (updates, surfaces, busy, clock) = (flood.Updates, count.Total, pricer.ProcessorTime, Stopwatch.StartNew());
            await Task.Delay(length, stop);
            double seconds = clock.Elapsed.TotalSeconds;
            var sample = new Sample(
                (flood.Updates - updates) / seconds,
                (count.Total - surfaces) / seconds,
                pricer.ResidentBytes / 1e6,
                count.TakeLongestSilence());
            Console.WriteLine(
                $"{sample.Updates,10:0} {sample.Surfaces,11:0} {sample.Megabytes,12:0} {sample.Silence.TotalSeconds,19:0.00}"
                + $" {(pricer.ProcessorTime - busy).TotalSeconds / seconds,6:0.00}");
            return sample;
        }
    }

    // The first quarter is left to the compiler and the heap to settle in.
    private static int Judge(List<Sample> samples, int losses)
    {
        double[] quarters = [.. samples.Chunk(Samples / 4).Select(quarter => quarter.Average(sample => sample.Megabytes))];
        double overload = samples.Sum(sample => sample.Updates) / samples.Sum(sample => sample.Surfaces);
        var silence = samples.Max(sample => sample.Silence);
        bool passed = quarters[3] <= MostGrowth * quarters[1] && silence <= LongestSilence && overload >= 2 && losses == 0;
        Console.WriteLine(
            $"{(passed ? "Passed" : "FAILED")}: {overload:0.0} updates for each surface; resident memory by quarter "
            + $"{string.Join(", ", quarters.Select(megabytes => $"{megabytes:0}"))} MB; "
            + $"longest silence {silence.TotalSeconds:0.00} s; {losses} losses to retention.");
        return passed ? 0 : 1;
    }

    private sealed record Sample(double Updates, double Surfaces, double Megabytes, TimeSpan Silence)
    {
        public double Overload => Updates / Surfaces;
    }
}
