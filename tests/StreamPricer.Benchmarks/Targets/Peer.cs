using System.Diagnostics;
using System.Text.Json;
using StreamPricer.SharedData;

namespace StreamPricer.Benchmarks.Targets;

/// <summary>QuantLib's figures on the benchmark chain, from the harness in <c>tests/Peer</c>.</summary>
internal sealed record Peer(string QuantLib, double SabrFitMs, double SabrInsideShare, double ImpliedVolNs, double SabrVolNs)
{
    public static string SpxFile => SharedFiles.PathOf($"market/quotes/{MovingChain.Spx}.csv");

    /// <summary>Builds the harness, and gives it one of its kinds of work.</summary>
    public static T Run<T>(string work, string file, int runs)
    {
        string folder = Path.Combine(SharedFiles.RepositoryRoot, "tests", "Peer");
        Output("make", "--silent", "--jobs=2", "-C", folder);
        string line = Output(Path.Combine(folder, "bin", "peer"), work, file, $"{runs}");
        return JsonSerializer.Deserialize<T>(line, JsonSerializerOptions.Web)!;
    }

    /// <summary>Runs a program to its end.</summary>
    public static string Output(string program, params string[] arguments)
    {
        using var process =
            Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed: {errors.Result}");
    }
}
