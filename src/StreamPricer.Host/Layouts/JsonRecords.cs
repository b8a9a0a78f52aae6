using System.Text;
using System.Text.Json;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Packing;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Layouts;

/// <summary>
/// Makes a table of the records in a JSON document: the objects, in any of its arrays, whose fields have the usual names.
/// A record takes what it lacks from the objects around it. It builds no tree, so that it needs no more memory than the text.
/// </summary>
internal sealed class JsonRecords(Func<string[], IReadOnlyList<string>> missing, ReadOptions options)
{
    /// <summary>A symbol, a bid and an ask.</summary>
    private const int FewestFields = 3;

    private const string Outer = "outer.";

    private readonly OrderedDictionary<string, string?> header = [];
    private (string[] Names, IReadOnlyList<string> Lacks, string[] Inherited)? lastJudged;
    private IReadOnlyList<string>? fewestMissing;
    private Stream kept = Stream.Null;
    private long count;

    /// <summary>The records as a CSV without a header, so that a line's number is its record's.</summary>
    public (TextSource Rows, TableHeading Heading, Snapshot? Snapshot) Read(TextSource source, string advice)
    {
        byte[] document = JsonMessages.Document(source);
        using var scratch = new Scratch();
        try
        {
            var snapshot = CboeJson.Read(document, source);
            var records = scratch.Keep(to =>
            {
                kept = to;
                var reader = new Utf8JsonReader(document, JsonMessages.Forgiving);
                Search(ref reader, snapshot is null ? new JsonFields() : null);
            });
            if (count == 0)
            {
                string lack = fewestMissing is { } fields ? $": no list of records has {string.Join(", ", fields)}{advice}" : "";
                throw source.Refusal($"it is JSON, but holds no quotes{lack}");
            }

            var heading = new TableHeading((byte)',', Line: 0, [.. header.Keys], Titles: []);
            return (source.WithText(to => WriteCsv(records, to)), heading, snapshot);
        }
        catch (JsonException bad)
        {
            throw JsonMessages.Refusal(source, document, bad);
        }
        catch (InvalidOperationException notText)
        {
            throw source.Refusal("its JSON has text that is not Unicode; --encoding names its code page", notText);
        }
    }

    /// <summary>Moves to the next element of a list, or to the next value of the document.</summary>
    private static bool Next(ref Utf8JsonReader reader) => reader.Read() && reader.TokenType != JsonTokenType.EndArray;

    /// <param name="list">A reader before the list's first element. It is left at the list's end.</param>
    /// <param name="outer">What the objects around it say, or null where that is not to be used.</param>
    private void Search(ref Utf8JsonReader list, JsonFields? outer)
    {
        var start = list;
        var (names, objects, lists) = (new JsonFields { KeepsValues = false }, 0, 0);
        for (; Next(ref list); list.Skip())
        {
            if (list.TokenType == JsonTokenType.StartObject)
                objects += names.Read(ref list) > 0 ? 1 : 0;
            lists += list.TokenType == JsonTokenType.StartArray ? 1 : 0;
        }

        // A lone object with a symbol, a bid and an ask may be the underlying, with its options inside.
        string[]? inherited = Judge(names, outer);
        long before = count;
        for (var reader = start; objects + lists > 0 && (inherited is null || objects == 1) && Next(ref reader);)
            SearchWithin(ref reader, outer, mayBeRecord: false);
        if (inherited is null || count > before)
            return;

        var fields = new JsonFields();
        for (var reader = start; Next(ref reader); reader.Skip())
        {
            fields.Clear();
            if (reader.TokenType == JsonTokenType.StartObject && fields.Read(ref reader) > 0)
                Keep(fields, inherited, outer);
        }
    }

    /// <summary>Searches the value at whose start the reader stands, and leaves it at the end.</summary>
    private void SearchWithin(ref Utf8JsonReader value, JsonFields? outer, bool mayBeRecord)
    {
        if (value.TokenType == JsonTokenType.StartArray)
            Search(ref value, outer);
        if (value.TokenType != JsonTokenType.StartObject)
            return;

        var (own, before) = (new JsonFields(), count);
        var ahead = value;
        own.Read(ref ahead);
        var around = outer?.With(own, Outer, name => ColumnNames.MeaningOf(name) is not null);
        while (value.Read() && value.TokenType == JsonTokenType.PropertyName)
        {
            var name = value;
            value.Read();
            if (value.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject)
                SearchWithin(ref value, Under(JsonFields.TextOf(name), around), mayBeRecord: true);
        }

        if (mayBeRecord && count == before && Judge(own, outer) is { } inherited)
            Keep(own, inherited, outer);
    }

    /// <summary>A key such as <c>calls</c>, or an option's symbol, says something of all that is under it.</summary>
    private static JsonFields? Under(string key, JsonFields? around) =>
        ContractWords.Type(Encoding.UTF8.GetBytes(key)) is not null ? around?.With($"{Outer}type", key)
        : OptionSymbol.Read(key) is not null ? around?.With($"{Outer}option", key)
        : around;

    /// <returns>The outer fields that such records take, or null if they are not records.</returns>
    private string[]? Judge(JsonFields fields, JsonFields? outer)
    {
        string[] names = [.. fields.Names, .. outer?.Names ?? []];
        if (fields.Count == 0 || (names.Length < FewestFields && fewestMissing is not null))
            return null;
        if (lastJudged is not var (last, lacks, inherited) || !last.AsSpan().SequenceEqual(names))
        {
            // What the record or the user says comes first.
            var own = new ColumnNames(fields.Names, options.Columns);
            inherited = [.. (outer?.Names ?? []).Where(name => ColumnNames.MeaningOf(name) switch
            {
                "time" => !own.Has("time", "date") && options.AsOf is null,
                "underlying" => !own.Has("underlying") && options.Underlying is null,
                "expiry" => !own.Has("expiry", "symbol", "ticker") && options.Expiry is null,
                "type" => !own.Has("type", "symbol"),
                var ours => !own.Has(ours!),
            })];
            lastJudged = (names, lacks = missing([.. fields.Names, .. inherited]), inherited);
        }

        fewestMissing = lacks.Count < (fewestMissing?.Count ?? int.MaxValue) ? lacks : fewestMissing;
        return lacks.Count == 0 ? inherited : null;
    }

    /// <summary>The header is known only at the end, so a record is first kept as its columns' numbers and values.</summary>
    private void Keep(JsonFields fields, string[] inherited, JsonFields? outer)
    {
        using var record = new BinaryWriter(kept, Encoding.UTF8, leaveOpen: true);
        for (int i = 0; i < fields.Count + inherited.Length; i++)
        {
            string name = i < fields.Count ? fields.NameAt(i) : inherited[i - fields.Count];
            if ((i < fields.Count ? fields.ValueAt(i) : outer![name]) is not { } value)
                continue;
            int column = header.IndexOf(name);
            if (column < 0 && header.Count >= PackLimits.Columns)
                continue;
            if (column < 0)
                header.TryAdd(name, null, out column);
            record.Write((short)column);
            record.Write(value);
        }

        record.Write((short)-1);
        count++;
    }

    private void WriteCsv(Func<Stream> records, Stream to)
    {
        using var reader = new BinaryReader(new BufferedStream(records(), 1 << 16));
        using var writer = new TableWriter(to);
        string[] cells = new string[header.Count];
        for (long record = 0; record < count; record++)
        {
            Array.Fill(cells, "");
            for (int column; (column = reader.ReadInt16()) >= 0;)
                cells[column] = reader.ReadString();
            Array.ForEach(cells, writer.Cell);
            writer.EndRow();
        }
    }
}
