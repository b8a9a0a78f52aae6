using System.Text.RegularExpressions;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Topics;

public class ComposeFileTests
{
    [Theory]
    [InlineData("  kafka", @"KAFKA_LOG_DIRS: (\S+)\n.*""kafka-data:\1""")]
    [InlineData("  kafka", "restart: unless-stopped")]
    [InlineData("x-pricer", "healthcheck:.*/readyz")]
    [InlineData("  topics", @"command: \[topics\]")]
    public void Service_OutlastsARestartAndSaysHowItIs(string section, string pattern)
    {
        string compose = File.ReadAllText(Path.Combine(SharedFiles.RepositoryRoot, "docker-compose.yml"));

        string block = compose.Split("\n\n").Single(one => Regex.IsMatch(one, $"^{section}:", RegexOptions.Multiline));

        Assert.Matches(new Regex(pattern, RegexOptions.Singleline), block);
    }
}
