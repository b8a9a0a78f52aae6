using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Confluent.Kafka;
using StreamPricer.Host.Tests.Http;
using StreamPricer.Host.Tests.Rig;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Recipes;

/// <summary>Runs the blocks of docs/recipes.md as they stand, with the test's own addresses.</summary>
public sealed partial class RecipeTests(RecipeTests.Desk desk) : IClassFixture<RecipeTests.Desk>
{
    private static readonly string[] Sections =
        File.ReadAllText(Path.Combine(SharedFiles.RepositoryRoot, "docs/recipes.md")).Split("\n## ");

    [PythonFact("pandas")]
    public async Task VolHistory_HasAMinuteARow()
    {
        await desk.ShellAsync("A vol history");

        string output = await Desk.OutputAsync(desk.Python("pandas", desk.Blocks("A vol history", "python").Single()));

        Assert.InRange(Regex.Count(output, @"(?m)^2025-03-03 15:\d\d:00\+00:00(,-?0\.\d+){6}$"), 10, 11);
        Assert.Matches(@"INDEX +30 +0\.1\d+ +ok", output);
    }

    [PythonFact("confluent_kafka")]
    public async Task Subscriber_PrintsEachNewSurfaceOnce()
    {
        using var cluster = TestCluster.Embedded();
        var config = new ProducerConfig { BootstrapServers = cluster.Settings.Brokers };
        using (var producer = new ProducerBuilder<string, string>(config).Build())
        {
            foreach (var (sequence, status) in new[] { (1, "ok"), (1, "ok"), (2, "stale") })
            {
                string message = TestSite.Update(sequence: sequence).ToJson().Replace("\"status\":\"ok\"", $"\"status\":\"{status}\"");
                await producer.ProduceAsync(cluster.Settings.Topics.Surfaces, new() { Key = "INDEX", Value = message });
            }
        }

        string script = desk.Blocks("A live Python", "python").Single().Replace("127.0.0.1:9092", cluster.Settings.Brokers);
        using var python = desk.Python("confluent_kafka", script);
        Task<string?> NextAsync() => python.StandardOutput.ReadLineAsync().WaitAsync(TestSite.Patience);
        try
        {
            Assert.StartsWith("INDEX 2025-03-03T15:00:00Z ok [0.1", await NextAsync());
            Assert.Contains(" stale ", await NextAsync());
        }
        finally
        {
            python.Kill(entireProcessTree: true);
        }
    }

    [Fact]
    public async Task Spreadsheet_GetsANumberAndATable()
    {
        string[] addresses = [.. desk.Blocks("A spreadsheet", "text").Select(block => Address().Match(block).Value)];

        double vol = double.Parse(await desk.Site.Client.GetStringAsync(addresses[0]), CultureInfo.InvariantCulture);
        var table = CsvRows.Of(await desk.Site.Client.GetStringAsync(addresses[1]));

        var surface = TestSite.Update().Surface;
        Assert.InRange(vol, surface.At(TestSite.Start.AddDays(30)).AtmVol + 0.005, 0.3);
        Assert.Equal(surface.Slices.Select(slice => slice.Forward), table.Select(row => row.Number("forward")));
    }

    [ExternalFact("curl")]
    public async Task PortfolioRisk_ValuesEveryPosition()
    {
        var outputs = await desk.ShellAsync("Portfolio risk");

        Assert.Equal([3, 10, 1], outputs.Select(output => CsvRows.Of(output).Count));
        Assert.All(outputs.SelectMany(CsvRows.Of), row => Assert.Equal("ok", row["status"]));
    }

    [Fact]
    public async Task SurfaceAtATime_IsOfThatMinute()
    {
        var outputs = await desk.ShellAsync("The surface as it was");

        Assert.Equal(["2025-03-03T15:31:00Z"], CsvRows.Of(outputs[0]).Select(row => row["time"]).Distinct());
        Assert.Contains("INDEX at 2025-03-03T15:31:00Z", outputs[1]);
    }

    [ExternalFact("curl")]
    public async Task WhyAQuoteWasIgnored_GivesFates()
    {
        var outputs = await desk.ShellAsync("Why a quote");

        Assert.All(outputs[1..], output => Assert.Matches(",5200,put,.*,(fitted|in-the-money),", output));
    }

    [GeneratedRegex("http://[^\"\n]+")]
    private static partial Regex Address();

    [GeneratedRegex("\"([^\"]*)\"|([^ ]+)")]
    private static partial Regex Word();

    /// <summary>A folder in which the page's first block has been run, and a server.</summary>
    public sealed class Desk : IAsyncLifetime, IDisposable
    {
        private readonly ScratchFolder folder = new();

        internal TestSite Site { get; private set; } = null!;

        public static async Task<string> OutputAsync(Process process)
        {
            using (process)
            {
                string output = await process.StandardOutput.ReadToEndAsync().WaitAsync(TestSite.Patience);
                await process.WaitForExitAsync();
                Assert.Equal(0, process.ExitCode);
                return output;
            }
        }

        public async Task InitializeAsync()
        {
            Site = await TestSite.StartAsync();
            Site.Hub.OnSurface(TestSite.Update());
            await ShellAsync("# Recipes");
        }

        public async Task DisposeAsync() => await Site.DisposeAsync();

        public void Dispose() => folder.Dispose();

        public IEnumerable<string> Blocks(string title, string language) => Regex
            .Matches(Sections.Single(section => section.StartsWith(title, StringComparison.Ordinal)), $"(?s)```{language}\n(.*?)```")
            .Select(block => block.Groups[1].Value.Replace("127.0.0.1:5080", Site.Client.BaseAddress!.Authority));

        public Process Python(string package, string script) => Start(PythonFactAttribute.Find(package)!, script);

        /// <summary>Each line's output. Our own command runs in this process, which spares a start-up for each.</summary>
        public async Task<List<string>> ShellAsync(string title)
        {
            List<string> outputs = [];
            foreach (string line in Blocks(title, "sh").Single().Split('\n', StringSplitOptions.RemoveEmptyEntries))
            {
                bool isOurs = line.StartsWith("streampricer ", StringComparison.Ordinal);
                outputs.Add(await (isOurs ? RunAsync(line) : OutputAsync(Start("sh", line))));
            }

            return outputs;
        }

        private async Task<string> RunAsync(string line)
        {
            string[] words = [.. Word().Matches(line).Skip(1).Select(word => Located(word.Groups[1].Value + word.Groups[2].Value))];
            var run = await Cli.RunAsync([.. words.TakeWhile(word => word != ">")]);
            Assert.True(run.ExitCode == 0, run.Error);
            if (words is [.., ">", var file])
                await File.WriteAllTextAsync(file, run.Output);
            return run.Output;
        }

        private string Located(string word) => word.StartsWith("samples/", StringComparison.Ordinal)
            ? Path.Combine(SharedFiles.RepositoryRoot, word)
            : Path.HasExtension(word) ? folder.PathOf(word) : word;

        private Process Start(string interpreter, string script) => Process.Start(new ProcessStartInfo(interpreter, ["-c", script])
        {
            WorkingDirectory = folder.PathOf(""),
            RedirectStandardOutput = true,
            Environment = { ["no_proxy"] = "127.0.0.1" },
        })!;
    }
}
