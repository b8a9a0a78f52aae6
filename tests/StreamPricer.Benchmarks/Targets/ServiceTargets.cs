using StreamPricer.Actors.Quotes;
using StreamPricer.Benchmarks.Service;
using StreamPricer.Host.Formats;
using StreamPricer.SharedData;

namespace StreamPricer.Benchmarks.Targets;

/// <summary>The targets that run through the embedded broker or the actors.</summary>
internal static class ServiceTargets
{
    private const double MostGrowth = 12;

    public static IEnumerable<Figure> Intake()
    {
        var intake = IntakeMeasurement.Run();
        yield return new("Quotes from Kafka into books", intake.ServicePerSecond, "a second", "half a bare consumer's",
            intake.BarePerSecond / 2, IsFloor: true);
        yield return new("The same, processor time for a quote", intake.ServiceMicroseconds, "µs");
    }

    public static IEnumerable<Figure> Latency(Peer peer)
    {
        double q = peer.SabrFitMs;
        Quote[] chain = [.. QuoteFiles.Read(SharedFiles.PathOf($"market/quotes/{MovingChain.Spx}.csv"))];
        foreach (var (packing, quotesPerMessage) in new[] { ("in arrays", 1000), ("one to a message", 1) })
        {
            var latency = LatencyMeasurement.Run(chain, quotesPerMessage);
            yield return new($"Quote to surface at 20,000 a second {packing}, median", latency.MedianMilliseconds, "ms", "Q / 2", q / 2);
            yield return new("The same, 99th percentile", latency.Percentile99Milliseconds, "ms", "2 Q", 2 * q);
            yield return new("The same, surfaces", latency.SurfacesPerSecond, "a second");
            yield return new("The same, cores busy in the pricer", latency.PricerCores, "");
        }
    }

    public static IEnumerable<Figure> WholeMarket()
    {
        var market = WholeMarketMeasurement.Run();
        yield return new("1,000 underlyings of 1,000 options, peak memory", market.PeakMegabytes, "MB", "1 GB", 1000);
        yield return new("The same, cores busy in the pricer", market.PricerCores, "");
        yield return new(
            "The same, with the broker, the feed and the subscriber", market.AllCores, "", "both, to a tenth", 1.8, IsFloor: true);
        yield return new("The same, processor time for a chain", market.MillisecondsPerChain, "ms");
    }

    public static async IAsyncEnumerable<Figure> ScalingAsync()
    {
        var scaling = await ScalingMeasurement.RunAsync();
        yield return new("Time with ten times the strikes", scaling.Strikes, "×", "12 ×", MostGrowth);
        yield return new("Time with ten times the expiries", scaling.Expiries, "×", "12 ×", MostGrowth);
        yield return new("Time with ten times the underlyings", scaling.Underlyings, "×", "12 ×", MostGrowth);
        yield return new("Time with ten times the tape", scaling.TapeLength, "×", "12 ×", MostGrowth);
        yield return new("Live heap late in a tape, over early", scaling.HeapGrowth, "×", "flat, to a tenth", 1.1);
    }

    public static IEnumerable<Figure> Costs()
    {
        foreach (string file in (string[])[MovingChain.Spx, MovingChain.Tsla])
        {
            var (surface, greeks, checkpoint) = CostMeasurement.Run([.. QuoteFiles.Read(SharedFiles.PathOf($"market/quotes/{file}.csv"))]);
            yield return new($"{file}: refit after 100 quotes, and write {surface.Bytes / 1000} kB", surface.Milliseconds, "ms");
            yield return new($"{file}: all its Greeks, {greeks.Bytes / 1000} kB", greeks.Milliseconds, "ms");
            yield return new($"{file}: its checkpoint, {checkpoint.Bytes / 1000} kB", checkpoint.Milliseconds, "ms");
        }
    }
}
