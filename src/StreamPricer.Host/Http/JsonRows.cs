using System.Buffers;
using System.Text;
using System.Text.Json;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Http;

/// <summary>Values options given as JSON. They pass through a table, every digit kept, so both formats follow the same rules.</summary>
internal static class JsonRows
{
    /// <summary>The answer to an empty object is a hundred times its size, so the limit on bytes is not enough.</summary>
    public const int MaxRows = 100_000;

    private static readonly string[] Columns = [.. OptionRows.Required, "exercise", "premium", "time"];
    private static readonly HashSet<string> Results = [.. ValueColumns.Names, ValueColumns.StatusName];
    private static readonly TableOptions Spelling = new() { Encoding = Encoding.UTF8, DecimalMark = '.' };

    /// <summary>Each object of the request with its values added: an array for an array, one for one.</summary>
    /// <exception cref="BadInputException">It is not an option or an array of them.</exception>
    public static byte[] Value(byte[] request, Func<byte[], TableOptions, byte[]> valueTable)
    {
        try
        {
            var json = request.AsMemory(request.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0);
            using var document = JsonDocument.Parse(json, new JsonDocumentOptions { MaxDepth = 16, AllowDuplicateProperties = false });
            bool isArray = document.RootElement.ValueKind == JsonValueKind.Array;
            JsonElement[] rows = isArray ? [.. document.RootElement.EnumerateArray().Take(MaxRows + 1)] : [document.RootElement];
            Check(rows);
            return Answer(rows, valueTable(ToTable(rows), Spelling), isArray);
        }
        catch (Exception bad) when (bad is JsonException or InvalidOperationException)
        {
            throw new BadInputException($"The request is not valid JSON: {bad.Message}", bad);
        }
    }

    private static void Check(JsonElement[] rows)
    {
        if (rows.Length > MaxRows)
            throw new BadInputException($"The request has more than {MaxRows} options.");
        if (Array.FindIndex(rows, row => row.ValueKind != JsonValueKind.Object) is >= 0 and var stray)
            throw new BadInputException($"Element {stray} of the request is not an object.");

        string[] missing = [.. OptionRows.Required.Where(name => rows.All(row => Field(row, name) == ""))];
        if (rows.Length > 0 && missing.Length > 0)
            throw new BadInputException($"No option of the request has {string.Join(", ", missing)}.");
    }

    private static string Field(JsonElement row, string name)
    {
        foreach (var property in row.EnumerateObject())
        {
            if (property.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                return property.Value.ToString();
        }

        return "";
    }

    private static byte[] ToTable(JsonElement[] rows)
    {
        using var csv = new MemoryStream();
        using (var table = new TableWriter(csv))
        {
            // The first column keeps a row from being passed over as blank.
            WriteRow(table, ["row", .. Columns]);
            foreach (var row in rows)
                WriteRow(table, ["option", .. Columns.Select(name => Field(row, name))]);
        }

        return csv.ToArray();
    }

    private static void WriteRow(TableWriter table, string[] cells)
    {
        foreach (string cell in cells)
            table.Cell(cell);
        table.EndRow();
    }

    private static byte[] Answer(JsonElement[] rows, byte[] valuedCsv, bool isArray)
    {
        using var valued = TableReader.Open(new MemoryStream(valuedCsv), "the values", Spelling, ValueColumns.StatusName);
        int first = valued.Column(ValueColumns.Names[0]), status = valued.Column(ValueColumns.StatusName);
        var answer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(answer))
        {
            if (isArray)
                json.WriteStartArray();
            foreach (var row in rows)
            {
                if (!valued.Read())
                    throw new InvalidDataException("A row was lost in valuation.");
                json.WriteStartObject();
                foreach (var property in row.EnumerateObject().Where(property => !Results.Contains(property.Name)))
                    property.WriteTo(json);
                foreach (var (index, name) in ValueColumns.Names.Index())
                {
                    if (valued.TryNumber(first + index, out double number))
                        json.WriteNumber(name, number);
                    else
                        json.WriteNull(name);
                }

                json.WriteString(ValueColumns.StatusName, valued.Text(status));
                json.WriteEndObject();
            }

            if (isArray)
                json.WriteEndArray();
        }

        return answer.WrittenSpan.ToArray();
    }
}
