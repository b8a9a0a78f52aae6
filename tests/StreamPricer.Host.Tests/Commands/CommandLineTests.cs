using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Commands;

public class CommandLineTests
{
    private static readonly string Tape = Path.Combine(SharedFiles.RepositoryRoot, "tests/StreamPricer.Host.Tests/Released/tape.csv");

    [Theory]
    [InlineData("replya", "Did you mean 'replay'?")]
    [InlineData("FIT", "Did you mean 'fit'?")]
    [InlineData("xyzzyx", "They are ")]
    public async Task MistypedCommand_GetsOneErrorWithTheNearest(string typed, string hint)
    {
        var run = await Cli.RunAsync(typed, "quotes.csv", "--json");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(hint, Assert.Single(run.Error.Split('\n'), line => line.StartsWith("streampricer:", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Model_InCapitals_IsTaken() =>
        Assert.Contains("model sabr", (await Cli.RunAsync("fit", Tape, "--model", "SABR")).Output);

    [Fact]
    public async Task Fit_PastALimit_CountsTheRowsAsRejectedAndNamesTheSetting()
    {
        var run = await Cli.RunAsync("fit", Tape, "--set", "limits.underlyings=1");

        Assert.Matches("6 rows read, 4 used, 2 rejected\\s+too many underlyings: 2: .*limits.underlyings", run.Error);
    }
}
