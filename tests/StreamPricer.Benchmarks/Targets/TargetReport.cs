using System.Diagnostics;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.SharedData;
using static StreamPricer.Benchmarks.Targets.Figure;

namespace StreamPricer.Benchmarks.Targets;

/// <summary>Prints the speed targets as Markdown tables, with QuantLib run beside us.</summary>
internal static class TargetReport
{
    /// <summary>Shrinks the long measurements, to show that they run.</summary>
    private const string TrialFlag = "--trial";

    private static readonly (string Name, Func<Peer, bool, IAsyncEnumerable<string>> Lines)[] Groups =
    [
        ("fit", (peer, _) => Table("The SPX chain, one core", LibraryTargets.Fits(peer))),
        ("american", (peer, _) => Table("American chains, one core", LibraryTargets.American(peer))),
        ("library", (peer, _) => Table("The library, one core", LibraryTargets.Others(peer).Concat(RiskBenchmarks.Figures(peer)))),
        ("command", (peer, isTrial) => Table("The command, as a process", CommandTargets.Measure(peer, isTrial))),
        ("spy", (peer, isTrial) => Table("The command on the SPY-like chain", CommandTargets.Spy(peer, isTrial))),
        ("costs", (peer, _) => Table("Processor time in the service", ServiceTargets.Costs(peer))),
        ("intake", (_, isTrial) => Table("The service's intake", ServiceTargets.Intake(isTrial))),
        ("latency", (peer, isTrial) => Table("The service's latency", ServiceTargets.Latency(peer, isTrial))),
        ("market", (_, isTrial) => Table("The whole US market", ServiceTargets.WholeMarket(isTrial))),
        ("memory", (_, isTrial) => Table("Many European chains", ServiceTargets.ManyChains(isTrial))),
        ("scaling", (_, _) => Table("Scaling", ServiceTargets.ScalingAsync())),
        ("peers", (peer, isTrial) => PeerTables.Lines(peer, isTrial).ToAsyncEnumerable()),
    ];

    public static async Task<int> PrintAsync(string[] arguments)
    {
        bool isTrial = arguments.Contains(TrialFlag);
        string[] wanted = [.. arguments.Except([TrialFlag])], names = [.. Groups.Select(group => group.Name)];
        if (wanted.Except(names).Any() || !SharedFiles.Present)
        {
            await Console.Error.WriteLineAsync($"usage: targets [{string.Join("] [", names)}] [{TrialFlag}]. It needs ../shared.");
            return 2;
        }

        if (isTrial)
            Console.WriteLine("A trial at small sizes: these figures are not those of the rows' names.");
        var peer = Peer.Run<Peer>("sabr", Peer.SpxFile, runs: isTrial ? 5 : 300);
        Console.WriteLine($"{Environment.ProcessorCount} cores, {Lanes.Widest}, .NET {Environment.Version}, QuantLib {peer.QuantLib}.");
        Console.WriteLine($"Q = {Text(peer.SabrFitMs)} ms. "
            + $"An implied vol takes QuantLib {Text(peer.ImpliedVolNs)} ns, and a SABR vol {Text(peer.SabrVolNs)} ns.");
        foreach (var (name, lines) in Groups.Where(group => wanted.Length == 0 || wanted.Contains(group.Name)))
        {
            var clock = Stopwatch.StartNew();
            Console.WriteLine();
            await foreach (string line in lines(peer, isTrial))
                Console.WriteLine(line);
            await Console.Error.WriteLineAsync($"({name} took {clock.Elapsed.TotalSeconds:F0} s)");
        }

        return 0;
    }
}
