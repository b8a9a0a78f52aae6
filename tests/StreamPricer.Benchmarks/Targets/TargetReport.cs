using System.Globalization;
using StreamPricer.Math.Simd;
using StreamPricer.SharedData;

namespace StreamPricer.Benchmarks.Targets;

/// <summary>A measured figure beside its target.</summary>
/// <param name="Name">What was measured.</param>
/// <param name="Value">The figure.</param>
/// <param name="Unit">Its unit.</param>
/// <param name="Target">The target, in words.</param>
/// <param name="Limit">The target in the same unit, or null for a figure that has none.</param>
/// <param name="IsFloor">Whether the figure should be above the limit and not below it.</param>
internal sealed record Figure(string Name, double Value, string Unit, string Target = "", double? Limit = null, bool IsFloor = false);

/// <summary>Prints the speed targets as Markdown tables, with QuantLib run beside us.</summary>
internal static class TargetReport
{
    private static readonly (string Name, string Title, Func<Peer, IAsyncEnumerable<Figure>> Measure)[] Parts =
    [
        ("fit", "The SPX chain, one core", peer => LibraryTargets.Fits(peer).ToAsyncEnumerable()),
        ("library", "The library, one core", peer => LibraryTargets.Others(peer).ToAsyncEnumerable()),
        ("command", "The command, as a process", peer => CommandTargets.Measure(peer).ToAsyncEnumerable()),
        ("intake", "The service's intake", _ => ServiceTargets.Intake().ToAsyncEnumerable()),
        ("latency", "The service's latency", peer => ServiceTargets.Latency(peer).ToAsyncEnumerable()),
        ("market", "A whole market", _ => ServiceTargets.WholeMarket().ToAsyncEnumerable()),
        ("scaling", "Scaling", _ => ServiceTargets.ScalingAsync()),
        ("costs", "Processor time, for sizing", _ => ServiceTargets.Costs().ToAsyncEnumerable()),
    ];

    public static async Task<int> PrintAsync(string[] wanted)
    {
        if (wanted.Except(Parts.Select(part => part.Name)).Any() || !SharedFiles.Present)
        {
            await Console.Error.WriteLineAsync(
                $"usage: targets [{string.Join("] [", Parts.Select(part => part.Name))}]. It needs ../shared.");
            return 2;
        }

        var peer = Peer.BuildAndRun();
        Console.WriteLine($"{Environment.ProcessorCount} cores, {Lanes.Widest}, .NET {Environment.Version}, QuantLib {peer.QuantLib}.");
        Console.WriteLine($"Q = {Text(peer.SabrFitMs)} ms, with {Text(100 * peer.SabrInsideShare)}% inside the spread. "
            + $"An implied vol takes it {Text(peer.ImpliedVolNs)} ns, and a SABR vol {Text(peer.SabrVolNs)} ns.");
        foreach (var part in Parts.Where(part => wanted.Length == 0 || wanted.Contains(part.Name)))
        {
            Console.WriteLine($"\n| {part.Title} | Measured | Target | Measured / target | Met |\n|---|--:|--:|--:|---|");
            await foreach (var figure in part.Measure(peer))
                Console.WriteLine(Row(figure));
        }

        return 0;
    }

    private static string Row(Figure figure)
    {
        string start = $"| {figure.Name} | {$"{Text(figure.Value)} {figure.Unit}".Trim()} | {figure.Target} |";
        if (figure.Limit is not { } limit)
            return $"{start} | |";
        bool isMet = figure.IsFloor ? figure.Value >= limit : figure.Value <= limit;
        return $"{start} {(limit > 0 ? Text(figure.Value / limit) : "")} | {(isMet ? "yes" : "**no**")} |";
    }

    private static string Text(double value) => value.ToString(value >= 1000 ? "N0" : "G3", CultureInfo.InvariantCulture);
}
