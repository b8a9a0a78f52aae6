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
        await using var demo = new RunningCommand("demo", "--http", "127.0.0.1:0");
        string brokers = await demo.FindAsync(@"Kafka broker: (\S+)");
        await using var lines = new RunningCommand("watch", "--brokers", brokers);
        await using var json = new RunningCommand("watch", "INDEX2", "--json", "--brokers", brokers);

        await lines.FindAsync(@"Z +(STOCK) +\w+ +spot +1\d\d\.");
        var fed = await Cli.RunAsync("simulate", "--brokers", brokers, "--underlyings", "4", "--expiries", "1", "--duration", "1ms");

        Assert.Equal(0, fed.ExitCode);
        Assert.Equal("INDEX2", SurfaceJson.Parse(await json.FindAsync(@"(?m)^(\{""schema.*)\n")).Underlying);
        Assert.Equal((0, 0, 0), (await json.InterruptAsync(), await lines.InterruptAsync(), await demo.InterruptAsync()));
    }
}
