using System.Text;
using System.Text.Json;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Http;

/// <summary>Rows given as JSON objects. They are read through a table, every digit kept, so both formats follow the same rules.</summary>
internal sealed class JsonRows
{
    /// <summary>The answer to an empty object is a hundred times its size, so the limit on bytes is not enough.</summary>
    public const int MaxRows = 100_000;

    public static readonly TableOptions Spelling = new() { Encoding = Encoding.UTF8, DecimalMark = '.' };

    /// <summary>Every row has a cell for every name, so many names would make the table far larger than the request.</summary>
    private const int MostNames = 100;

    /// <exception cref="BadInputException">It is not an object or an array of them.</exception>
    /// <exception cref="JsonException">It is not JSON.</exception>
    public JsonRows(byte[] request)
    {
        var json = request.AsSpan(request.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0);
        var root = JsonElement.Parse(json, new JsonDocumentOptions { MaxDepth = 16, AllowDuplicateProperties = false });
        IsArray = root.ValueKind == JsonValueKind.Array;
        Rows = IsArray ? [.. root.EnumerateArray().Take(MaxRows + 1)] : [root];
        if (Rows.Length > MaxRows)
            throw new BadInputException($"The request has more than {MaxRows} options.");
        if (Array.FindIndex(Rows, row => row.ValueKind != JsonValueKind.Object) is >= 0 and var stray)
            throw new BadInputException($"Element {stray} of the request is not an object.");
    }

    public bool IsArray { get; }

    public JsonElement[] Rows { get; }

    /// <summary>A CSV of the fields that are kept.</summary>
    /// <param name="keep">Whether a field of that name is kept.</param>
    /// <param name="missing">The columns that a header lacks.</param>
    public byte[] ToTable(Func<string, bool> keep, Func<string[], List<string>> missing)
    {
        var used = Rows.SelectMany(row => row.EnumerateObject()).Where(field => field.Value.ToString() != "");
        string[] names = [.. used.Select(field => field.Name).Distinct().Where(keep).DistinctBy(TypedText.Key)];
        if (names.Length > MostNames)
            throw new BadInputException($"The request's options have more than {MostNames} different fields.");
        var lacking = missing(names);
        if (lacking.Count > 0 && Rows.Length > 0)
            throw new BadInputException($"No option of the request has {string.Join(", ", lacking)}.");

        var keys = names.Select(TypedText.Key).ToList();
        var columns = new Dictionary<string, int>();
        using var csv = new MemoryStream();

        // An array's first column gives each row's place, which also keeps it from being passed over as blank.
        using (var table = RowWriters.Csv(csv, IsArray ? ["element", .. names, .. lacking] : names))
        {
            foreach (var (place, row) in Rows.Index())
            {
                string?[] cells = new string?[names.Length];
                foreach (var field in row.EnumerateObject())
                {
                    if (!columns.TryGetValue(field.Name, out int column))
                        columns[field.Name] = column = keys.IndexOf(TypedText.Key(field.Name));
                    if (column >= 0)
                        cells[column] ??= field.Value.ToString();
                }

                if (IsArray)
                    table.Cell(place);
                Array.ForEach(cells, cell => table.Cell(cell ?? ""));
                table.EndRow();
            }
        }

        return csv.ToArray();
    }
}
