using System.Text.Json;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Tables;

namespace StreamPricer.Host.Http;

/// <summary>Writes a table as an array of objects, or its one row as an object. An empty cell is null.</summary>
internal sealed class JsonRowWriter : IRowWriter
{
    /// <summary>Up to here, a double holds every whole number.</summary>
    private const double LargestWhole = 1L << 53;

    private readonly Utf8JsonWriter json;
    private readonly JsonEncodedText[] names;
    private readonly bool isArray;
    private int column;
    private bool isInRow;

    public JsonRowWriter(Stream to, string[] header, bool isArray = true)
    {
        (json, this.isArray) = (new Utf8JsonWriter(to), isArray);
        names = [.. header.Select(name => JsonEncodedText.Encode(name))];
        if (isArray)
            json.WriteStartArray();
    }

    /// <summary>The row that is being written, for fields besides its cells.</summary>
    public Utf8JsonWriter Row
    {
        get
        {
            if (!isInRow)
                json.WriteStartObject();
            isInRow = true;
            return json;
        }
    }

    public void Cell(string text) => Row.WriteString(names[column++], text == "" ? null : text);

    public void Cell(double value)
    {
        if (!double.IsFinite(value))
            Row.WriteNull(names[column++]);
        else if (double.IsInteger(value) && double.Abs(value) < LargestWhole)
            Row.WriteNumber(names[column++], (long)value);
        else
            Row.WriteNumber(names[column++], value);
    }

    public void Cell(DateTimeOffset? time) => Cell(time is null ? "" : IsoInstant.Format(time.Value));

    public void EndRow()
    {
        Row.WriteEndObject();
        (column, isInRow) = (0, false);
        Flush();
    }

    public void Flush() => json.Flush();

    public void Dispose()
    {
        if (isArray && !isInRow)
            json.WriteEndArray();
        json.Dispose();
    }
}
