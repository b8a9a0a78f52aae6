using System.Text;
using System.Text.RegularExpressions;
using System.Threading.Channels;
using StreamPricer.Host.Commands;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tests.Http;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests.Simulation;

public class DemoTests
{
    [Fact]
    public async Task Demo_ForADuration_ShowsEveryUnderlyingAndExitsWith0()
    {
        var run = await Cli.RunAsync("demo", "--duration", "1s", "--http", "127.0.0.1:0").WaitAsync(TestSite.Patience);

        Assert.Equal(0, run.ExitCode);
        Assert.All(["INDEX", "STOCK", "CRYPTO"], name => Assert.Contains($" {name} ", run.Output));
        Assert.DoesNotContain('\e', run.Output + run.Error);
    }

    [Fact]
    public async Task DemosBroker_ServesWatchAndSimulate_AndAllEndWith0WhenInterrupted()
    {
        await using var demo = new Running("demo", "--http", "127.0.0.1:0");
        string brokers = await demo.FindAsync(@"Kafka broker: (\S+)");
        await using var lines = new Running("watch", "--brokers", brokers);
        await using var json = new Running("watch", "INDEX2", "--json", "--brokers", brokers);

        await lines.FindAsync(@"Z +(STOCK) +\w+ +spot +1\d\d\.");
        var fed = await Cli.RunAsync("simulate", "--brokers", brokers, "--underlyings", "4", "--expiries", "1", "--duration", "1ms");

        Assert.Equal(0, fed.ExitCode);
        Assert.Equal("INDEX2", SurfaceJson.Parse(await json.FindAsync(@"(?m)^(\{""schema.*)\n")).Underlying);
        Assert.Equal((0, 0, 0), (await json.InterruptAsync(), await lines.InterruptAsync(), await demo.InterruptAsync()));
    }

    /// <summary>A command that runs in this process until it is interrupted, with both its outputs in one text.</summary>
    private sealed class Running : IAsyncDisposable
    {
        private readonly CancellationTokenSource interrupt = new();
        private readonly Pipe output = new();
        private readonly Task<int> exitCode;
        private string seen = "";

        public Running(params string[] arguments)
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
    }

    private sealed class Pipe : MemoryStream
    {
        public Channel<string> Pieces { get; } = Channel.CreateUnbounded<string>();

        public override void Write(byte[] buffer, int offset, int count) =>
            Pieces.Writer.TryWrite(Encoding.UTF8.GetString(buffer, offset, count));
    }
}
