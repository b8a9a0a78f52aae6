using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using StreamPricer.Host.Shell;
using StreamPricer.Math.Calibration;

namespace StreamPricer.Host.Configuration;

/// <summary>The settings from one source, checked key by key against <see cref="Settings"/> and spelt as it spells them.</summary>
/// <param name="source">The file, variable or flag, for errors to name.</param>
internal sealed class SettingsLayer(string source)
{
    public JsonObject FromText(string json) =>
        json.AsSpan().Trim().IsEmpty
            ? throw Fault("the file is empty. For the defaults, write {} or leave out --config.")
            : (JsonObject)Check(Parse(json), typeof(Settings), "", nullable: false)!;

    /// <summary>One value, at a path such as <c>defaults, staleAfter</c>.</summary>
    /// <param name="path">Its keys. Those of a name with dots in it are joined again.</param>
    /// <param name="value">Its text, which is JSON for a list or a section.</param>
    public JsonObject FromValue(string[] path, string value) =>
        (JsonObject)Check(Nest(path, value, typeof(Settings)), typeof(Settings), "", nullable: false)!;

    private static JsonTypeInfo Shape(Type type) => SettingsJson.Options.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type);

    private static IEnumerable<JsonPropertyInfo> Keys(Type type) => Shape(type).Properties.Where(property => property.Set is not null);

    private static JsonPropertyInfo? Key(Type type, string name) => Keys(type).FirstOrDefault(key => Spelling.Same(key.Name, name));

    private static string Join(string path, string key) => path == "" ? key : $"{path}.{key}";

    private static IEnumerable<string> PathsBelow(Type type, string path) =>
        Keys(type).SelectMany(key => PathsBelow(key.PropertyType, Join(path, key.Name)).Prepend(Join(path, key.Name)));

    private JsonNode? Parse(string json)
    {
        try
        {
            return JsonNode.Parse(json, documentOptions: SettingsJson.Document);
        }
        catch (JsonException failure)
        {
            // The parser's message can quote the rest of the text, secrets and all.
            throw new BadInputException(failure.LineNumber is { } line
                ? $"{source} line {line + 1}, column {failure.BytePositionInLine + 1}: this is not valid JSON. "
                    + "Look for a missing comma or bracket, or for text without straight double quotes."
                : $"{source}: {failure.Message}");
        }
    }

    private JsonNode? Nest(string[] path, string value, Type type)
    {
        var shape = Shape(type);
        if (path.Length == 0)
            return shape.Kind != JsonTypeInfoKind.None ? Parse(value) : value == "" ? null : JsonValue.Create(value);
        if (shape.Kind != JsonTypeInfoKind.Dictionary)
            return new JsonObject { [path[0]] = Nest(path[1..], value, Key(type, path[0])?.PropertyType ?? typeof(string)) };

        var element = shape.ElementType!;
        int nameLength = 1 + path.Skip(1).TakeWhile(part => Key(element, part) is null).Count();
        if (nameLength == path.Length && Keys(element).Any() && !value.TrimStart().StartsWith('{'))
            nameLength = int.Max(1, path.Length - 1);
        return new JsonObject { [string.Join('.', path[..nameLength])] = Nest(path[nameLength..], value, element) };
    }

    private JsonNode? Check(JsonNode? node, Type type, string path, bool nullable)
    {
        var shape = Shape(type);
        return (shape.Kind, node) switch
        {
            (_, null) when nullable => null,
            (JsonTypeInfoKind.Object, JsonObject section) => CheckSection(section, shape.Type, path),
            (JsonTypeInfoKind.Dictionary, JsonObject named) => new JsonObject(named.Select(entry =>
                KeyValuePair.Create(entry.Key, Check(entry.Value, shape.ElementType!, Join(path, entry.Key), false)))),
            (JsonTypeInfoKind.Enumerable, JsonArray list) =>
                new JsonArray([.. list.Select((item, index) => Check(item, shape.ElementType!, $"{path}[{index}]", false))]),
            (JsonTypeInfoKind.None, JsonValue value) => CheckValue(value, shape.Type, path),
            (JsonTypeInfoKind.None, _) => throw Fault($"{path} must be {SettingsJson.Expected(shape.Type)}."),
            (JsonTypeInfoKind.Enumerable, _) => throw Fault($"{path} must be a list in [ ]."),
            _ => throw Fault($"{(path == "" ? "the settings" : path)} must be keys and values in {{ }}."),
        };
    }

    private JsonObject CheckSection(JsonObject section, Type type, string path)
    {
        var result = new JsonObject();
        foreach (var (name, value) in section)
        {
            // A stored config may give quotes a half-life. They are weighed by the market's moves, so it has nothing to set.
            if (type == typeof(CalibrationSettings) && Spelling.Same(name, "quoteHalfLife"))
                continue;
            var key = Key(type, name) ?? throw Unknown(name, type, path);
            if (!result.TryAdd(key.Name, Check(value, key.PropertyType, Join(path, key.Name), key.IsSetNullable)))
                throw Fault($"{Join(path, key.Name)} is given twice.");
        }

        // A row such as a dividend has no defaults. An event without a size takes that from the quotes.
        var missing = Keys(type).Where(key => type != typeof(VarianceEvent) || key.Name != "days")
            .FirstOrDefault(key => (type.IsValueType || key.IsRequired) && !result.ContainsKey(key.Name));
        return missing is null ? result : throw Fault($"{path} needs '{missing.Name}'.");
    }

    private JsonValue CheckValue(JsonValue value, Type type, string path)
    {
        string text = value.ToString();
        text = path.EndsWith(".model", StringComparison.Ordinal) ? Spelling.Among(text, SurfaceCalibrator.Models) ?? text : text;
        var spelt = type == typeof(bool) && bool.TryParse(text, out bool flag) ? JsonValue.Create(flag)
            : type == typeof(int) && int.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out int whole)
                ? JsonValue.Create(whole)
                : JsonValue.Create(text);
        try
        {
            // A list of an enum's names would be read as their sum.
            if (spelt.Deserialize(type, SettingsJson.Options) is not double.NaN
                && !(type.IsEnum && text.Contains(',', StringComparison.Ordinal)))
                return spelt;
        }
        catch (JsonException)
        {
            // Said below, with its place.
        }

        throw Fault($"{path} must be {SettingsJson.Expected(type)}, but is '{text}'.");
    }

    private BadInputException Unknown(string name, Type type, string path)
    {
        string[] here = [.. Keys(type).Select(key => key.Name)];
        string[] elsewhere = [.. PathsBelow(type, path), .. PathsBelow(typeof(Settings), "")];
        string? meant = elsewhere.FirstOrDefault(other => Spelling.Same(other.Split('.')[^1], name))
            ?? (Spelling.Nearest(name, here) is { } near ? Join(path, near) : null)
            ?? (Spelling.Nearest(name, [.. elsewhere.Select(other => other.Split('.')[^1])]) is { } last
                ? elsewhere.First(other => other.Split('.')[^1] == last)
                : null);
        string hint = meant is null ? $"The keys there are {string.Join(", ", here)}." : $"Did you mean '{meant}'?";
        return Fault($"unknown key '{Join(path, name)}'. {hint}");
    }

    private BadInputException Fault(string message) => new(TerminalText.Safe($"{source}: {message}"));
}
