using System.Diagnostics;
using System.Text.Json;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;

namespace StreamPricer.Benchmarks.Targets;

/// <summary>The built command on files, from its start to its exit.</summary>
internal static class CommandTargets
{
    /// <summary>Enough that start-up and the cold fit are a small part of a replay.</summary>
    private const int Chains = 600, TrialChains = 3;

    private static readonly string Command =
        Path.Combine(SharedFiles.RepositoryRoot, "src", "StreamPricer.Host", "bin", "Release", "net10.0", "streampricer");

    public static IEnumerable<Figure> Measure(Peer peer, bool isTrial)
    {
        double q = peer.SabrFitMs;
        yield return new("`fit` of the SPX chain", Timing.MedianMilliseconds(() => Peer.Output(Command, "fit", Peer.SpxFile)), "ms");
        using (var spx = new Tape(MovingChain.Spx, isTrial))
            yield return new("`replay` of SPX, per wholly moved chain", spx.ReplayMilliseconds(), "ms", "Q / 2", q / 2);
        using var stock = new Tape(MovingChain.Stock, isTrial);
        yield return new("The same, of the stock with no dividends", stock.ReplayMilliseconds(), "ms", "Q / 3", q / 3);
    }

    public static IEnumerable<Figure> Spy(Peer peer, bool isTrial)
    {
        double q = peer.SabrFitMs;
        using var folder = new ScratchFolder();
        string config = folder.PathOf("config.json");
        var settings = new { Defaults = new { Calibration = new { SimulatedChain.Spy.Dividends } } };
        File.WriteAllText(config, JsonSerializer.Serialize(settings, JsonSerializerOptions.Web));
        using var tape = new Tape(MovingChain.Spy, isTrial);
        yield return new("`replay`, per wholly moved chain, dividends implied", tape.ReplayMilliseconds(), "ms", "Q", q);
        yield return new("The same, dividends configured", tape.ReplayMilliseconds("--config", config), "ms", "Q", q);
    }

    /// <summary>A file on which a whole chain moves once a second.</summary>
    private sealed class Tape : IDisposable
    {
        /// <summary>A replay that fits worse than this is not the work that the row names.</summary>
        private const double LeastShareInside = 0.95;

        private readonly ScratchFolder folder = new();
        private readonly int chains;

        public Tape(string name, bool isTrial)
        {
            chains = isTrial ? TrialChains : Chains;
            new MovingChain(name).WriteTape(FilePath, chains);
        }

        private string FilePath => folder.PathOf("tape.csv");

        /// <summary>The wall time for one chain.</summary>
        public double ReplayMilliseconds(params string[] flags)
        {
            var clock = Stopwatch.StartNew();
            string output = Peer.Output(Command, ["replay", FilePath, .. flags]);
            double milliseconds = clock.Elapsed.TotalMilliseconds;
            string[] surfaces = output.TrimEnd().Split('\n');
            var fit = SurfaceJson.Parse(surfaces[^1]).Fit;
            return surfaces.Length == chains && fit.Inside > LeastShareInside * fit.Quotes
                ? milliseconds / chains
                : throw new InvalidOperationException($"Got {surfaces.Length} of {chains} surfaces, the last with {fit}.");
        }

        public void Dispose() => folder.Dispose();
    }
}
