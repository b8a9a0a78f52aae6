using System.Runtime.InteropServices;
using System.Text.Json;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Layouts;

/// <summary>
/// Makes a table of the records in a JSON document: the objects, in any of its arrays, whose fields have the usual names.
/// </summary>
internal sealed class JsonRecords
{
    private const int MostFields = 500;

    private readonly Func<string[], IReadOnlyList<string>> missing;
    private readonly List<JsonElement> records = [];
    private IReadOnlyList<string>? fewestMissing;

    private JsonRecords(Func<string[], IReadOnlyList<string>> missing) => this.missing = missing;

    /// <summary>The records as a CSV without a header, so that a line's number is its record's.</summary>
    public static (TextSource Rows, TableHeading Heading, Snapshot? Snapshot) Read(
        TextSource source, Func<string[], IReadOnlyList<string>> missing, string advice)
    {
        var values = Parse(source);
        var found = new JsonRecords(missing);
        try
        {
            if (values.Count > 1 && CboeJson.Read(values[0]) is not null)
                throw source.Refusal($"it holds {values.Count} of Cboe's downloads, each with its own time; give each as a file");
            found.Search(values);
            if (found.records.Count == 0)
            {
                string lack = found.fewestMissing is { } fields ? $": no list of records has {string.Join(", ", fields)}{advice}" : "";
                throw source.Refusal($"it is JSON, but holds no quotes{lack}");
            }

            string[] names = FieldsOf(found.records);
            var heading = new TableHeading((byte)',', Line: 0, names, Titles: []);
            return (source.WithText(to => to.Write(found.ToCsv(names))), heading, values is [var only] ? CboeJson.Read(only) : null);
        }
        catch (InvalidOperationException notText)
        {
            throw source.Refusal("its JSON has text that is not Unicode; --encoding names its code page", notText);
        }
    }

    private static List<JsonElement> Parse(TextSource source)
    {
        byte[] document = JsonMessages.Document(source);
        try
        {
            var values = new List<JsonElement>();
            for (var reader = new Utf8JsonReader(document, JsonMessages.Forgiving); reader.Read();)
                values.Add(JsonElement.ParseValue(ref reader));
            return values;
        }
        catch (JsonException bad)
        {
            throw JsonMessages.Refusal(source, document, bad);
        }
    }

    private static bool IsNested(JsonElement value) => value.ValueKind is JsonValueKind.Object or JsonValueKind.Array;

    private static string[] FieldsOf(List<JsonElement> objects)
    {
        var names = new List<string>();
        foreach (var record in objects)
        {
            int position = 0;
            foreach (var field in record.EnumerateObject())
            {
                if (!IsNested(field.Value) && Find(names, field, position++) < 0 && names.Count < MostFields)
                    names.Add(field.Name);
            }
        }

        return [.. names];
    }

    /// <summary>Records mostly list their fields in one order, and then no name has to be made a string.</summary>
    private static int Find(List<string> names, JsonProperty field, int likely) =>
        likely < names.Count && field.NameEquals(names[likely]) ? likely : names.IndexOf(field.Name);

    private void Search(List<JsonElement> siblings)
    {
        var objects = siblings.FindAll(value => value.ValueKind == JsonValueKind.Object);
        var lacks = objects.Count > 0 ? missing(FieldsOf(objects)) : null;
        fewestMissing = lacks?.Count < (fewestMissing?.Count ?? int.MaxValue) ? lacks : fewestMissing;

        // A lone object with a symbol, a bid and an ask may be the underlying, with its options inside.
        int before = records.Count;
        if (lacks is not [] || objects.Count == 1)
            SearchWithin(siblings);
        if (lacks is [] && records.Count == before)
            records.AddRange(objects);
    }

    private void SearchWithin(List<JsonElement> parents)
    {
        foreach (var value in parents.Where(IsNested))
        {
            if (value.ValueKind == JsonValueKind.Array)
                Search([.. value.EnumerateArray()]);
            else
                value.EnumerateObject().Select(field => field.Value).Where(IsNested).ToList().ForEach(child => Search([child]));
        }
    }

    private byte[] ToCsv(string[] header)
    {
        using var csv = new MemoryStream();
        using (var writer = new TableWriter(csv))
        {
            var (names, cells) = (header.ToList(), new JsonElement[header.Length]);
            foreach (var record in records)
            {
                Array.Clear(cells);
                int position = 0;
                foreach (var field in record.EnumerateObject())
                {
                    if (!IsNested(field.Value) && Find(names, field, position++) is >= 0 and var column)
                        cells[column] = field.Value;
                }

                foreach (var cell in cells)
                    Write(writer, cell);
                writer.EndRow();
            }
        }

        return csv.ToArray();
    }

    private static void Write(TableWriter writer, JsonElement cell)
    {
        if (cell.ValueKind == JsonValueKind.String)
            writer.Cell(cell.GetString()!.ReplaceLineEndings("\\n"));
        else
            writer.Cell(cell.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null ? default : JsonMarshal.GetRawUtf8Value(cell));
    }
}
