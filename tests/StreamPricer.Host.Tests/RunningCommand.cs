using System.Text;
using System.Text.RegularExpressions;
using System.Threading.Channels;
using StreamPricer.Host.Commands;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tests.Http;

namespace StreamPricer.Host.Tests;

/// <summary>A command that runs in this process until it is interrupted, with both its outputs in one text.</summary>
internal sealed class RunningCommand : IAsyncDisposable
{
    private readonly CancellationTokenSource interrupt = new();
    private readonly Pipe output = new();
    private readonly Task<int> exitCode;
    private string seen = "";

    public RunningCommand(params string[] arguments)
    {
        var error = TextWriter.Synchronized(new StreamWriter(output) { AutoFlush = true });
        exitCode = Task.Run(() => CommandLine.RunAsync(arguments, new StandardStreams(Stream.Null, output, error), interrupt.Token));
    }

    /// <summary>Waits for output that matches, and gives the pattern's first group.</summary>
    public async Task<string> FindAsync(string pattern)
    {
        using var patience = new CancellationTokenSource(TestSite.Patience);
        while (!Regex.IsMatch(seen, pattern))
            seen += await output.Pieces.Reader.ReadAsync(patience.Token);
        return Regex.Match(seen, pattern).Groups[1].Value;
    }

    public async Task<int> InterruptAsync()
    {
        await interrupt.CancelAsync();
        return await exitCode.WaitAsync(TestSite.Patience);
    }

    public async ValueTask DisposeAsync()
    {
        await InterruptAsync();
        interrupt.Dispose();
        await output.DisposeAsync();
    }

    private sealed class Pipe : MemoryStream
    {
        public Channel<string> Pieces { get; } = Channel.CreateUnbounded<string>();

        public override void Write(byte[] buffer, int offset, int count) =>
            Pieces.Writer.TryWrite(Encoding.UTF8.GetString(buffer, offset, count));
    }
}
