using StreamPricer.Actors.Quotes;
using StreamPricer.Benchmarks.Service;
using StreamPricer.Host.Formats;
using StreamPricer.SharedData;

namespace StreamPricer.Benchmarks.Targets;

/// <summary>The targets that run through the embedded broker or the actors.</summary>
internal static class ServiceTargets
{
    private const double MostGrowth = 12;

    public static IEnumerable<Figure> Intake(bool isTrial)
    {
        var intake = isTrial ? IntakeMeasurement.Run(passes: 1) : IntakeMeasurement.Run();
        double ours = 1e6 / intake.ServicePerSecond, bare = 1e6 / intake.BarePerSecond;
        yield return new("A quote from Kafka into its book", ours, "µs", "twice a bare consumer's", 2 * bare);
        yield return new("The same, quotes", intake.ServicePerSecond, "a second");
        yield return new("The same, processor time for a quote", intake.ServiceMicroseconds, "µs");
    }

    public static IEnumerable<Figure> Latency(Peer peer, bool isTrial)
    {
        double q = peer.SabrFitMs;
        Quote[] chain = Read(MovingChain.Spx);
        (string Name, int QuotesPerMessage, (string Text, double Limit) Median, (string Text, double Limit) Tail)[] packings =
            [("in arrays", 1000, ("Q / 2", q / 2), ("2 Q", 2 * q)), ("one to a message", 1, ("Q / 3", q / 3), ("Q", q))];
        foreach (var (name, size, median, tail) in packings)
        {
            var latency = isTrial ? LatencyMeasurement.Run(chain, size, warmUpSeconds: 1, seconds: 1) : LatencyMeasurement.Run(chain, size);
            yield return new(
                $"Quote to surface at 20,000 a second {name}, median", latency.MedianMilliseconds, "ms", median.Text, median.Limit);
            yield return new("The same, 99th percentile", latency.Percentile99Milliseconds, "ms", tail.Text, tail.Limit);
            yield return new("The same, surfaces", latency.SurfacesPerSecond, "a second");
            yield return new("The same, cores busy in the pricer", latency.PricerCores, "");
        }
    }

    public static IEnumerable<Figure> ManyChains(bool isTrial)
    {
        var market = isTrial ? WholeMarketMeasurement.Run(underlyings: 10) : WholeMarketMeasurement.Run();
        yield return new("1,000 underlyings of 1,000 options, peak memory", market.PeakMegabytes, "MB", "1 GB", 1000);
        yield return new("The same, cores busy in the pricer", market.PricerCores, "");
        yield return new(
            "The same, idle share of the machine", 100 * (1 - market.AllCores / Environment.ProcessorCount), "%", "10%", 10);
        yield return new("The same, processor time for a chain", market.MillisecondsPerChain, "ms");
    }

    public static IEnumerable<Figure> WholeMarket(bool isTrial)
    {
        var market = UsMarketMeasurement.Run(isTrial ? 60 : UsMarket.AllUnderlyings);
        yield return new("Cores for the full rate", market.CoresAtFullRate, "", "6", 6);
        yield return new("Peak memory", market.PeakMegabytes, "MB", "3 GB", 3000);
        yield return new("Quotes lost", market.LostQuotes, "", "none", 0);
        yield return new("Quotes sustained", market.QuotesPerSecond, "a second");
        yield return new("Cores busy in the pricer", market.PricerCores, "");
        yield return new("Age of a surface when the next arrives, median", market.MedianAgeSeconds, "s");
        yield return new("The same, 99th percentile", market.Percentile99AgeSeconds, "s");
        yield return new("Greeks messages for an expiry, in five rounds", market.GreeksInFiveRounds, "");
        yield return new("Surfaces that are `ok`", 100 * market.OkShare, "%");
        yield return new("From the first quote until all have a surface", market.ColdSeconds, "s");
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

    public static IEnumerable<Figure> Costs(Peer peer)
    {
        double q = peer.SabrFitMs;
        var (spx, tsla) = (CostMeasurement.Run(Read(MovingChain.Spx)), CostMeasurement.Run(Read(MovingChain.Tsla)));
        yield return Cost("SPX: refit after 100 random quotes, and write", spx.Surface) with { Target = "Q / 16", Limit = q / 16 };
        yield return Cost("SPX: all its Greeks messages", spx.Greeks);
        yield return Cost("SPX: its checkpoint", spx.Checkpoint);
        yield return Cost("TSLA: refit after 100 random quotes, and write", tsla.Surface);
        yield return Cost("TSLA: all its Greeks messages", tsla.Greeks) with { Target = "Q / 4", Limit = q / 4 };
        yield return Cost("TSLA: its checkpoint", tsla.Checkpoint);

        static Figure Cost(string name, CostMeasurement.Cost cost) => new($"{name} ({cost.Bytes / 1000} kB)", cost.Milliseconds, "ms");
    }

    private static Quote[] Read(string name) => [.. QuoteFiles.Read(SharedFiles.PathOf($"market/quotes/{name}.csv"))];
}
