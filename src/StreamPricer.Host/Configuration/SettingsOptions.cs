using System.CommandLine;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Shell;
using StreamPricer.Math.Calibration;

namespace StreamPricer.Host.Configuration;

/// <summary>The flags that a command takes besides <c>--config</c> and <c>--set</c>.</summary>
[Flags]
internal enum SettingsFlags
{
    None = 0,
    Model = 1,
    Kafka = 2,
    Service = 4,
    Http = 8,
}

/// <summary>Adds the settings' flags to a command, and loads what they, the config file and the environment say.</summary>
internal sealed class SettingsOptions
{
    private readonly Option<string> config = Text("--config", "FILE", "Settings, as JSON with comments");
    private readonly Option<string[]> set = Pairs("--set", "One setting, over the file's and the environment's: defaults.maxQuoteAge=10m");
    private readonly Option<string> model = Text("--model", "NAME", "The model for every underlying [default: spline]");
    private readonly Option<string> brokers = Text("--brokers", "HOST:PORT", "Kafka's brokers, separated by commas");
    private readonly Option<string[]> kafka = Pairs("-X", "A librdkafka setting: security.protocol=ssl");
    private readonly Option<string> group = Text("--group", "NAME", "The pricers' consumer group [default: streampricer]");
    private readonly Option<string> http =
        Text("--http", "ADDRESS", "Where to serve the dashboard, the API and metrics; port 0 picks a free one");
    private readonly SettingsFlags flags;

    public SettingsOptions(Command command, SettingsFlags flags)
    {
        this.flags = flags;
        (SettingsFlags Needs, Option Option)[] offered =
        [
            (SettingsFlags.Kafka, brokers), (SettingsFlags.Service, group), (SettingsFlags.Http, http), (SettingsFlags.Model, model),
            (SettingsFlags.None, config), (SettingsFlags.None, set), (SettingsFlags.Kafka, kafka),
        ];
        foreach (var (_, option) in offered.Where(offer => flags.HasFlag(offer.Needs)))
            command.Options.Add(option);
    }

    /// <summary>The address given with <c>--http</c> itself, rather than by a config file that is shared with the service.</summary>
    public string? HttpFlag(ParseResult parsed) => parsed.GetValue(http);

    /// <exception cref="BadInputException">A key is unknown, a value is wrong, or a command that needs brokers has none.</exception>
    public Settings Load(ParseResult parsed)
    {
        var overrides = Overrides(parsed, set, []).Concat(Overrides(parsed, kafka, ["kafka"]));
        var settings = SettingsLoader.Load(parsed.GetValue(config), Environment.GetEnvironmentVariables(), overrides);
        settings = settings with
        {
            Brokers = parsed.GetValue(brokers) ?? settings.Brokers ?? settings.Kafka.GetValueOrDefault("bootstrap.servers"),
            Group = parsed.GetValue(group) ?? settings.Consumer.GetValueOrDefault("group.id")
                ?? settings.Kafka.GetValueOrDefault("group.id", settings.Group),
            Http = parsed.GetValue(http) ?? settings.Http,
        };
        if (flags.HasFlag(SettingsFlags.Kafka) && string.IsNullOrWhiteSpace(settings.Brokers))
            throw new BadInputException("No brokers are given. Pass --brokers HOST:PORT; 'streampricer broker' starts one to try.");
        if (string.IsNullOrWhiteSpace(settings.Group))
            throw new BadInputException("--group must be a name.");
        return parsed.GetValue(model) is { } name ? WithModel(settings, name) : settings;
    }

    private static Settings WithModel(Settings settings, string typed)
    {
        string model = Spelling.Among(typed, SurfaceCalibrator.Models) ?? throw new BadInputException(
            $"--model must be one of {string.Join(", ", SurfaceCalibrator.Models)}, but is '{TerminalText.Safe(typed)}'.");

        var underlyings = settings.Underlyings.ToDictionary(own => own.Key, own => Changed(own.Value));
        return settings with { Defaults = Changed(settings.Defaults), Underlyings = underlyings };

        UnderlyingSettings Changed(UnderlyingSettings own) => own with { Calibration = own.Calibration with { Model = model } };
    }

    // The text is never echoed: it may be a password.
    private static IEnumerable<SettingOverride> Overrides(ParseResult parsed, Option<string[]> option, string[] section) =>
        (parsed.GetValue(option) ?? []).Select(pair => pair.Split('=', 2) is [{ Length: > 0 } key, var value]
            ? new SettingOverride(option.Name, [.. section, .. key.Split('.')], value)
            : throw new BadInputException($"{option.Name} takes KEY=VALUE."));

    private static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static Option<string[]> Pairs(string name, string description) =>
        new(name) { HelpName = "KEY=VALUE", Description = description };
}
