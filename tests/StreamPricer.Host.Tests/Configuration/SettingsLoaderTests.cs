using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Shell;
using StreamPricer.Math.Calibration;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Configuration;

public sealed class SettingsLoaderTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void CommentedDefault_HasEveryKeyAtItsBuiltInValue()
    {
        string path = Path.Combine(SharedFiles.RepositoryRoot, "config", "streampricer.jsonc");
        string builtIn = Json(new Settings());

        Assert.Equal(builtIn, Json(SettingsLoader.Load(path, new Dictionary<string, string>(), [])));
        Assert.Equal(
            Keys(JsonNode.Parse(builtIn)).Order(), Keys(JsonNode.Parse(File.ReadAllText(path), null, SettingsJson.Document)).Order());
    }

    [Fact]
    public void Manual_NamesEveryKey()
    {
        string manual = File.ReadAllText(Path.Combine(SharedFiles.RepositoryRoot, "docs", "configuration.md"));

        Assert.All(Keys(JsonNode.Parse(Json(new Settings()))), key => Assert.Matches($"[`.]{key.Split('.')[^1]}[`.]", manual));
    }

    [Fact]
    public void Names_InAnotherLetterCase_StillApplyUnlessEntriesTellCasesApart()
    {
        var one = Load("""{ "underlyings": { "spx": { "calibration": { "model": "SABR" } } } }""").Pricer;
        var two = Load("""{ "underlyings": { "abc": { "maxQuoteAge": "1m" }, "ABC": { "maxQuoteAge": "2m" } } }""").Pricer;

        Assert.Equal("sabr", one.For("SPX").Calibration.Model);
        Assert.Equal((1, 2), (two.For("abc").MaxQuoteAge?.Minutes, two.For("ABC").MaxQuoteAge?.Minutes));
    }

    [Fact]
    public void Event_WithoutItsSize_LeavesThatToTheQuotes() => Assert.Equal(
        0,
        Load("""{ "defaults": { "calibration": { "events": [{ "time": "2026-01-28T21:00:00Z" }] } } }""")
            .Defaults.Calibration.Events[0].Days);

    [Fact]
    public void Underlying_HasTheDefaultsWhereverItSaysNothing()
    {
        var pricer = Load("""
            { "defaults": { "maxQuoteAge": "10m", "calibration": { "expansionOrder": 0, "rates": [{ "years": 1, "rate": 0.04 }] } },
              "underlyings": { "BRK.B": { "staleAfter": "1.5s", "calibration": {
                "spotRule": "stickyMoneyness", "clock": "calendar", "separateFutures": true, "quoteHalfLife": "30s",
                "events": [{ "time": "2026-01-28T16:00:00-05:00", "days": 6 }],
                "dividends": [{ "time": "2026-02-09T14:30:00Z", "amount": 0.26 }], } } } }
            """).Pricer;

        var (own, calibration) = (pricer.For("BRK.B"), pricer.For("BRK.B").Calibration);
        Assert.Equal((600, 1.5), (own.MaxQuoteAge?.TotalSeconds, own.StaleAfter.TotalSeconds));
        Assert.Equal((0, SpotRule.StickyMoneyness), (calibration.ExpansionOrder, calibration.SpotRule));
        Assert.Equal((ClockKind.Calendar, true), (calibration.Clock, calibration.SeparateFutures));
        Assert.Equal([new RatePoint(1, 0.04)], calibration.Rates);
        Assert.Equal([new VarianceEvent(new DateTimeOffset(2026, 1, 28, 21, 0, 0, TimeSpan.Zero), 6)], calibration.Events);
        Assert.Equal(0.26, Assert.Single(calibration.Dividends).Amount);
        Assert.Empty(pricer.For("SPX").Calibration.Events);
    }

    [Fact]
    public void FlagsBeatTheEnvironment_WhichBeatsTheFile()
    {
        var environment = new Dictionary<string, string>
        {
            ["STREAMPRICER__GROUP"] = "environment",
            ["STREAMPRICER__LIMITS__UNDERLYINGS"] = "2",
            ["STREAMPRICER__KAFKA__SASL_PASSWORD"] = "hunter2",
            ["STREAMPRICER__UNDERLYINGS__SPX__MAX_QUOTE_AGE"] = "1m",
            ["STREAMPRICER_PORT"] = "tcp://set-by-kubernetes",
        };
        string file = folder.Write(
            "a.json", """{ "brokers": "file", "group": "file", "limits": { "underlyings": 1.0 }, "kafka": { "linger.ms": 5 } }""");

        var settings =
            SettingsLoader.Load(file, environment, [Flag("limits.underlyings", "3"), Flag("underlyings.BRK.B.staleAfter", "2s")]);

        Assert.Equal(("file", "environment", 3), (settings.Brokers, settings.Group, settings.Limits.Underlyings));
        Assert.Equal(("5", "hunter2"), (settings.Kafka["linger.ms"], settings.Kafka["sasl.password"]));
        Assert.Equal(
            (60, 2), (settings.Underlyings["SPX"].MaxQuoteAge?.TotalSeconds, settings.Underlyings["BRK.B"].StaleAfter.TotalSeconds));
        Assert.Equal(["hunter2"], settings.Secrets);
    }

    [Theory]
    [InlineData("""{ "broker": "x" }""", "unknown key 'broker'. Did you mean 'brokers'?")]
    [InlineData("""{ "defaults": { "maxQouteAge": "1m" } }""", "Did you mean 'defaults.maxQuoteAge'?")]
    [InlineData("""{ "model": "spline" }""", "Did you mean 'defaults.calibration.model'?")]
    [InlineData("""{ "underlyings": { "SPX": { "clock": "trading" } } }""", "Did you mean 'underlyings.SPX.calibration.clock'?")]
    [InlineData("""{ "log": { "zzzzzzzzz": 1 } }""", "The keys there are level, format.")]
    [InlineData("""{ "defaults": { "maxQuoteAge": 300 } }""", "defaults.maxQuoteAge must be a length of time such as")]
    [InlineData("""{ "defaults": { "maxQuoteAge": "0s" } }""", "defaults.maxQuoteAge must be above zero")]
    [InlineData("""{ "defaults": { "calibration": { "spotRule": "sticky" } } }""", "one of stickyLocalVol, stickyStrike, stickyMoneyness")]
    [InlineData("""{ "defaults": { "calibration": { "model": "svi9" } } }""", "defaults.calibration: ")]
    [InlineData("""{ "defaults": { "calibration": { "rates": [{ "years": 1 }] } } }""", "defaults.calibration.rates[0] needs 'rate'")]
    [InlineData("""{ "defaults": { "calibration": { "events": [{ "time": "2026-01-28T21:00:00", "days": 1 }] } } }""", "with its zone")]
    [InlineData("""{ "limits": { "underlyings": 1.5 } }""", "must be a whole number, but is '1.5'")]
    [InlineData("""{ "topics": null }""", "topics must be keys and values")]
    [InlineData("""{ "topics": { "greeks": "option-quotes" } }""", "topics must be all different")]
    [InlineData("""{ "quoteFormat": "avro" }""", "quoteFormat must be one of json, deribit")]
    [InlineData("""{ "version": 2 }""", "version must be 1")]
    [InlineData("""{ "group": "a", "group": "b" }""", "group")]
    [InlineData("{\n\"group\": \"a\"\n\"brokers\": \"b\" }", "line 3, column 1")]
    [InlineData("", "the file is empty")]
    [InlineData("[]", "the settings must be keys and values")]
    public void Mistake_IsNamedWithItsPlace(string json, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Load(json)).Message, StringComparison.Ordinal);

    [Fact]
    public void BrokenFile_IsNotQuoted()
    {
        var refusal = Assert.Throws<BadInputException>(() => Load("""{ "a": tru, "httpToken": "hunter2" }"""));

        Assert.DoesNotContain("hunter2", refusal.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void FileAsWindowsSavesIt_Opens(string encoding)
    {
        File.WriteAllText(folder.PathOf("a.json"), "// é\r\n{\r\n\"group\": \"désk\"\r\n}\r\n", Encoding.GetEncoding(encoding));

        Assert.Equal("désk", SettingsLoader.Load(folder.PathOf("a.json"), new Dictionary<string, string>(), []).Group);
    }

    private static SettingOverride Flag(string key, string value) => new("--set", key.Split('.'), value);

    private static string Json(Settings settings) => JsonSerializer.Serialize(settings, SettingsJson.Options);

    private static IEnumerable<string> Keys(JsonNode? node) =>
        (node as JsonObject ?? []).SelectMany(entry => Keys(entry.Value).Select(key => $"{entry.Key}.{key}").Append(entry.Key));

    private Settings Load(string json) => SettingsLoader.Load(folder.Write("a.json", json), new Dictionary<string, string>(), []);
}
