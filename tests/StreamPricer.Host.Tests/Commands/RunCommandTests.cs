using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json;
using StreamPricer.Host.Formats;
using StreamPricer.Host.Tests.Rig;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Commands;

public class RunCommandTests
{
    private static string SpxChain => SharedFiles.PathOf("market/quotes/spx-2019-05-13.csv");

    [ExternalFact("kcat", needsSharedData: true)]
    public async Task SeparateProcessesWithNoConfig_TurnKcatsQuotesIntoASurfaceOfAll40Expiries()
    {
        using var broker = new ToolProcess(["broker"]);
        string address = (await broker.Output.ReadLineAsync())!;
        using var pricer = new ToolProcess(["run", "--brokers", address]);

        var quotes = QuoteFiles.Read(SpxChain).Select(quote => $"SPX|{Encoding.UTF8.GetString(Market.Json(quote))[1..^1]}\n");
        await KcatAsync(string.Concat(quotes), "-P", "-b", address, "-t", "option-quotes", "-K", "|");

        JsonElement surface = default;
        await Eventually.ClearAsync(async () =>
            await KcatAsync("", "-C", "-b", address, "-t", "vol-surfaces", "-o", "-1", "-e", "-q") is { Length: > 0 } last
            && (surface = JsonElement.Parse(last.TrimEnd().Split('\n')[^1])).GetProperty("offset").GetInt32() == 13_228
                ? null
                : $"{pricer.Log}");
        Assert.Equal(40, surface.GetProperty("slices").GetArrayLength());
        Assert.Equal((0, 0), (await pricer.TerminateAsync(), await broker.TerminateAsync()));
    }

    [SharedFact]
    public async Task RealChainFedInProcess_GivesASurfaceOfAll40ExpiriesInsideTheSpreads()
    {
        using var cluster = await TestCluster.AnyAsync();
        using var folder = new ScratchFolder();
        using var subscriber = new Subscriber(cluster);
        string config = folder.Write("config.json", Encoding.UTF8.GetString(cluster.ConfigFile()));
        await using var pricer = await LocalPricer.StartAsync(cluster.Settings);

        Assert.Equal(0, (await Cli.RunAsync("feed", SpxChain, "--config", config)).ExitCode);

        var surface = (await subscriber.WaitForAsync("SPX", update => update.Surface.Slices.Count == 40)).Surface;
        Assert.InRange((double)surface.Fit.Inside / surface.Fit.Quotes, 0.97, 1);
        Assert.Empty(subscriber.Faults);
    }

    [Fact]
    public async Task Readiness_FollowsTheBrokerAndMetricsFollowTheQuotes()
    {
        using var cluster = TestCluster.Embedded();
        cluster.Settings = cluster.Settings with { Http = "0" };
        cluster.Broker.TakeDown();
        using var pricer = ToolProcess.Pricer(cluster);
        var url = new Uri((await pricer.Log.WaitForAsync("Serving")).GetProperty("url").GetString()!);
        using var http = new HttpClient { BaseAddress = url };

        Assert.True(url.IsLoopback);
        Assert.Equal((HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable), (await StatusAsync("healthz"), await StatusAsync("readyz")));
        cluster.Broker.BringUp();
        await Eventually.ClearAsync(async () => await StatusAsync("readyz") == HttpStatusCode.OK ? null : $"{pricer.Log}");
        await cluster.ProduceAsync(0, null, "junk"u8.ToArray());
        await new Market(cluster).StepAsync(3);

        string manual = await File.ReadAllTextAsync(Path.Combine(SharedFiles.RepositoryRoot, "docs", "operations.md"));
        string[] wanted =
            ["lag", "quotes_total", "rejects_total", "fit_time_seconds", "latency_seconds", "fit_inside", "surface_age_seconds"];
        await Eventually.ClearAsync(async () =>
        {
            string[] names = [.. (await http.GetStringAsync("metrics")).Split('\n')
                .Where(line => line.StartsWith("# TYPE streampricer_", StringComparison.Ordinal)).Select(line => line.Split(' ')[2])];
            Assert.All(names, name => Assert.Contains($"`{name}`", manual, StringComparison.Ordinal));
            return wanted.FirstOrDefault(name => !names.Contains($"streampricer_{name}"));
        });

        async Task<HttpStatusCode> StatusAsync(string path) => (await http.GetAsync(path)).StatusCode;
    }

    [Theory]
    [InlineData("sesion.timeout.ms=9000", "Did you mean 'session.timeout.ms'?")]
    [InlineData("enable.auto.commit=true", "must stay false")]
    [InlineData("security.protocol=hunter2", "security.protocol")]
    [InlineData("hunter2", "-X takes KEY=VALUE")]
    public async Task WrongKafkaSetting_IsRefusedAtTheStartWithoutASecret(string setting, string expected)
    {
        using var cluster = TestCluster.Embedded();
        cluster.Broker.TakeDown();

        var run =
            await Cli.RunAsync("run", "--brokers", cluster.Broker.Address, "--http", "off", "-X", "sasl.password=hunter2", "-X", setting);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(expected, run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task PortThatIsNoNumber_IsBadUsage()
    {
        var run = await Cli.RunAsync("run", "--brokers", "127.0.0.1:notaport", "--http", "off").WaitAsync(TimeSpan.FromMinutes(1));

        Assert.Equal((2, true), (run.ExitCode, run.Error.Contains("'127.0.0.1:notaport' must be HOST:PORT", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task NoBrokers_IsBadUsage() =>
        Assert.Contains("Pass --brokers", (await Cli.RunAsync("run")).Error, StringComparison.Ordinal);

    private static async Task<string> KcatAsync(string input, params string[] arguments)
    {
        using var kcat =
            Process.Start(new ProcessStartInfo("kcat", arguments) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        await kcat.StandardInput.WriteAsync(input);
        kcat.StandardInput.Close();
        string output = await kcat.StandardOutput.ReadToEndAsync();
        await kcat.WaitForExitAsync();
        Assert.Equal(0, kcat.ExitCode);
        return output;
    }
}
