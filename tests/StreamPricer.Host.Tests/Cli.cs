using System.Text;
using StreamPricer.Host.Commands;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Tests;

/// <summary>One run of the <c>streampricer</c> command, in this process.</summary>
internal sealed record Cli(int ExitCode, string Output, string Error)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public static Task<Cli> RunAsync(params string[] arguments) => PipeAsync([], arguments);

    public static async Task<Cli> PipeAsync(byte[] input, params string[] arguments)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        int exitCode =
            await CommandLine.RunAsync(arguments, new StandardStreams(new MemoryStream(input), output, TextWriter.Synchronized(error)));
        return new Cli(exitCode, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }
}
