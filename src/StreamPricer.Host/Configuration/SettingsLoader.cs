using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;
using StreamPricer.Host.Shell;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Configuration;

/// <summary>Lays a file, the environment and flags over the defaults, in that order.</summary>
internal static class SettingsLoader
{
    // Two underscores, because Kubernetes sets STREAMPRICER_PORT and the like for a service of this name.
    private const string VariablePrefix = "STREAMPRICER__";

    private static readonly string[] KafkaSections = ["KAFKA", "CONSUMER", "PRODUCER"];

    /// <exception cref="BadInputException">A key is unknown or a value is wrong.</exception>
    public static Settings Load(string? file, IDictionary environment, IEnumerable<SettingOverride> flags)
    {
        SettingOverride[] overrides = [.. FromEnvironment(environment), .. flags];
        return file is null && overrides.Length == 0 ? new Settings() : SettingsCheck.Checked(Merge(file, overrides));
    }

    private static Settings Merge(string? file, SettingOverride[] overrides)
    {
        var merged = file is null ? [] : new SettingsLayer(file).FromText(Read(file));
        foreach (var (source, path, value) in overrides)
            Overlay(merged, new SettingsLayer(source).FromValue(path, value));

        // An underlying has the defaults wherever it says nothing itself.
        if (merged["underlyings"] is JsonObject underlyings && merged["defaults"] is JsonObject defaults)
        {
            foreach (var (name, own) in underlyings.ToList())
                underlyings[name] = Overlay((JsonObject)defaults.DeepClone(), (JsonObject)own!);
        }

        return merged.Deserialize<Settings>(SettingsJson.Options)!;
    }

    private static string Read(string file) =>
        Directory.Exists(file) ? throw new BadInputException($"{file} is a folder, not a config file.")
        : File.Exists(file) ? TextSource.ReadAllText(file)
        : throw new BadInputException($"There is no config file {file}.");

    private static IEnumerable<SettingOverride> FromEnvironment(IDictionary environment)
    {
        var names = environment.Keys.OfType<string>().Where(name => name.StartsWith(VariablePrefix, StringComparison.OrdinalIgnoreCase));
        foreach (string name in names.Order(StringComparer.Ordinal))
        {
            string[] path = name[VariablePrefix.Length..].Split("__");
            if (path is [var section, var key] && KafkaSections.Contains(section, StringComparer.OrdinalIgnoreCase))
                path = [section, key.ToLowerInvariant().Replace('_', '.')];
            yield return new SettingOverride(name, path, (string?)environment[name] ?? "");
        }
    }

    private static JsonObject Overlay(JsonObject below, JsonObject above)
    {
        foreach (var (key, value) in above)
        {
            if (below[key] is JsonObject section && value is JsonObject changes)
                Overlay(section, changes);
            else
                below[key] = value?.DeepClone();
        }

        return below;
    }
}

/// <summary>One value from a variable or a flag.</summary>
internal readonly record struct SettingOverride(string Source, string[] Path, string Value);
