using System.Text;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Formats;
using StreamPricer.Math.Calibration;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Released;

/// <summary>
/// What release 0.1.0 wrote or shipped: tapes by <c>convert</c>, a topic's messages by <c>feed</c>, its default config, and one that it
/// accepted. Never remake these files.
/// </summary>
public class ReleasedFileTests
{
    [Theory]
    [InlineData("tape.csv")]
    [InlineData("tape.jsonl.gz")]
    [InlineData("messages.jsonl")]
    public async Task Convert_ReleasedTape_GivesEveryRowUnchanged(string name) =>
        Assert.Equal(await File.ReadAllTextAsync(PathOf("tape.csv")), (await Cli.RunAsync("convert", PathOf(name))).Output);

    /// <summary>This one is of the release e4092f2.</summary>
    [Fact]
    public void Read_ReleasedParquetTape_GivesTheQuotesOfItsSource() => Assert.Equal(
        QuoteFiles.Read(PathOf("../Checkpoints/version-2.quotes.csv.gz")), QuoteFiles.Read(PathOf("tape.parquet")));

    [Fact]
    public void Decode_ReleasedMessages_GivesTheQuotesThatWereFed()
    {
        var (quotes, rejections) = (new List<Quote>(), new List<QuoteRejection>());
        using var tape = File.OpenRead(PathOf("tape.csv"));

        foreach (string message in File.ReadLines(PathOf("messages.jsonl")))
            new QuoteJsonDecoder().Decode(Encoding.UTF8.GetBytes(message), quotes, rejections);

        Assert.Empty(rejections);
        Assert.Equal(Tape.Read(tape), quotes.OrderBy(quote => quote.Time));
    }

    [Fact]
    public void Load_ReleasedConfigs_KeepTheirValues()
    {
        var (usual, desk) = (Load("default.jsonc"), Load("desk.json"));
        var acme = desk.Pricer.For("ACME");

        Assert.Equal((SpotRule.StickyStrike, 20_000), (usual.Defaults.Calibration.SpotRule, usual.Limits.Underlyings));
        Assert.Equal(
            (10, "sabr", SpotRule.StickyMoneyness), (acme.MaxQuoteAge?.Minutes, acme.Calibration.Model, acme.Calibration.SpotRule));
        Assert.Equal(
            (6, 0.26, 0.043), (acme.Calibration.Events[0].Days, acme.Calibration.Dividends[0].Amount, acme.Calibration.Rates[0].Rate));
        Assert.Equal("DAX", desk.Conventions.Find("ODAX")!.Underlying);
    }

    private static Settings Load(string name) => SettingsLoader.Load(PathOf(name), new Dictionary<string, string>(), []);

    private static string PathOf(string name) => Path.Combine(SharedFiles.RepositoryRoot, "tests/StreamPricer.Host.Tests/Released", name);
}
