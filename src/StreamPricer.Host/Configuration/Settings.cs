using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Logging;

namespace StreamPricer.Host.Configuration;

/// <summary>Everything that can be configured. Its properties, in camel case, are the keys of a config file.</summary>
internal sealed record Settings
{
    public const int CurrentVersion = 1;

    private static readonly string[] SecretWords = ["password", "passphrase", "secret", "token", "key.pem", "oauthbearer.config", "jaas"];

    public int Version { get; init; } = CurrentVersion;

    public string? Brokers { get; init; }

    public string Group { get; init; } = "streampricer";

    public TopicSettings Topics { get; init; } = new();

    public string QuoteFormat { get; init; } = "json";

    /// <summary>librdkafka settings for every client.</summary>
    public IReadOnlyDictionary<string, string> Kafka { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public IReadOnlyDictionary<string, string> Consumer { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public IReadOnlyDictionary<string, string> Producer { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(5);

    public TimeSpan GreeksInterval { get; init; } = TimeSpan.FromMilliseconds(250);

    public string? Http { get; init; }

    public string? HttpToken { get; init; }

    public LogSettings Log { get; init; } = new();

    public PricerLimits Limits { get; init; } = new();

    public UnderlyingSettings Defaults { get; init; } = new();

    public IReadOnlyDictionary<string, UnderlyingSettings> Underlyings { get; init; } =
        ReadOnlyDictionary<string, UnderlyingSettings>.Empty;

    [JsonPropertyName("conventions")]
    public IReadOnlyList<RootConvention> Roots { get; init; } = [];

    [JsonIgnore]
    public Conventions Conventions => Roots.Count == 0 ? Conventions.Default : Conventions.Default.With(Roots);

    [JsonIgnore]
    public PricerSettings Pricer =>
        new() { Defaults = Defaults, Underlyings = InAnyCase(Underlyings), Limits = Limits, Memories = Memories };

    /// <summary>What <c>--history</c> has taught. It is no key of a config file.</summary>
    internal IReadOnlyDictionary<string, byte[]> Memories { get; init; } = ReadOnlyDictionary<string, byte[]>.Empty;

    /// <summary>The values that no log may show.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Secrets =>
    [
        .. Kafka.Concat(Consumer).Concat(Producer)
            .Where(setting => SecretWords.Any(word => setting.Key.Contains(word, StringComparison.OrdinalIgnoreCase)))
            .Select(setting => setting.Value)
            .Append(HttpToken ?? "")
            .Where(secret => secret.Length > 0),
    ];

    // A record would print its secrets.
    public override string ToString() => nameof(Settings);

    /// <summary>An entry holds for its underlying in any letter case, unless the entries themselves tell cases apart.</summary>
    private static IReadOnlyDictionary<string, UnderlyingSettings> InAnyCase(IReadOnlyDictionary<string, UnderlyingSettings> named) =>
        named.Keys.Distinct(StringComparer.OrdinalIgnoreCase).Count() == named.Count
            ? named.ToDictionary(StringComparer.OrdinalIgnoreCase)
            : named;
}

internal sealed record TopicSettings
{
    public string Quotes { get; init; } = "option-quotes";

    public string Surfaces { get; init; } = "vol-surfaces";

    public string Greeks { get; init; } = "option-greeks";

    public string Rejects { get; init; } = "option-quotes-rejected";

    public string Checkpoints { get; init; } = "streampricer-checkpoints";

    [JsonIgnore]
    public IReadOnlyList<string> All => [Quotes, Surfaces, Greeks, Rejects, Checkpoints];
}
