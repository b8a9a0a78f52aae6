using System.Text;
using System.Text.Json;

namespace StreamPricer.Host.Layouts;

/// <summary>The single values of JSON objects, as text. Those within go by <c>parent.child</c>, and lists are left out.</summary>
internal sealed class JsonFields
{
    private const int MostFields = 500;

    /// <summary>Longer text is no name, date or number, and is cut.</summary>
    private const int LongestText = 400;

    /// <summary>Vendors group a record's fields one level down. Deeper objects are searched for records of their own.</summary>
    private const int Levels = 2;

    private readonly OrderedDictionary<string, string?> fields = [];
    private readonly List<string> spellings = [];
    private int likely;

    /// <summary>If false, only the names are gathered.</summary>
    public bool KeepsValues { get; init; } = true;

    public int Count => fields.Count;

    public IEnumerable<string> Names => fields.Keys;

    public string? this[string name] => fields.GetValueOrDefault(name);

    public static string TextOf(in Utf8JsonReader reader) =>
        reader.ValueSpan.Length > LongestText ? $"{Encoding.UTF8.GetString(reader.ValueSpan[..LongestText])}..."
        : reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName ? reader.GetString()!.ReplaceLineEndings("\\n")
        : reader.TokenType == JsonTokenType.Null ? ""
        : Encoding.UTF8.GetString(reader.ValueSpan);

    public string NameAt(int index) => fields.GetAt(index).Key;

    public string? ValueAt(int index) => fields.GetAt(index).Value;

    /// <summary>Forgets the values, and keeps the names for the next object.</summary>
    public void Clear()
    {
        for (int i = 0; i < fields.Count; i++)
            fields.SetAt(i, null);
    }

    /// <summary>Adds the fields of the object at whose start the reader stands, and leaves it at the end.</summary>
    /// <returns>How many it has, of any kind.</returns>
    public int Read(ref Utf8JsonReader reader)
    {
        likely = 0;
        return Read(ref reader, "", Levels);
    }

    /// <summary>A copy with one more field.</summary>
    public JsonFields With(string name, string? value)
    {
        var copy = new JsonFields();
        foreach (var (known, old) in fields)
            copy.fields[known] = old;
        copy.fields[name] = value;
        return copy;
    }

    /// <summary>A copy with those of another's fields that have a value, and are wanted under their prefixed names.</summary>
    public JsonFields With(JsonFields other, string prefix, Func<string, bool> isWanted) => other.fields
        .Where(field => !string.IsNullOrEmpty(field.Value) && isWanted(prefix + field.Key))
        .Aggregate(this, (sum, field) => sum.With(prefix + field.Key, field.Value));

    private int Read(ref Utf8JsonReader reader, string prefix, int levels)
    {
        int read = 0;
        for (; reader.Read() && reader.TokenType == JsonTokenType.PropertyName; read++)
        {
            // Records mostly list their fields in one order, and then no name has to be made a string.
            bool isLikely = prefix == "" && likely < spellings.Count && reader.ValueTextEquals(spellings[likely]);
            string name = isLikely ? spellings[likely] : prefix + TextOf(reader);
            if (prefix == "" && likely++ == spellings.Count && likely < MostFields)
                spellings.Add(name);
            reader.Read();
            if (reader.TokenType == JsonTokenType.StartObject && levels > 1 && fields.Count < MostFields)
                Read(ref reader, $"{name}.", levels - 1);
            else if (reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
                reader.Skip();
            else if (fields.Count < MostFields || fields.ContainsKey(name))
                fields[name] = KeepsValues ? TextOf(reader) : null;
        }

        return read;
    }
}
