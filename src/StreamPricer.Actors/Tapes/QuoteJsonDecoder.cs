using System.Text;
using System.Text.Json;
using StreamPricer.Actors.Quotes;

namespace StreamPricer.Actors.Tapes;

/// <summary>Decodes our JSON: one quote, or an array of them. Null is the same as absent.</summary>
/// <remarks>Unknown fields are ignored, unless one seems to hold a side that the quote lacks.</remarks>
internal sealed class QuoteJsonDecoder : IQuoteDecoder
{
    public const string NotJson = "not JSON";

    private const int LongestEscapedText = 8 * QuoteLimits.NameLength;

    private static readonly byte[][] Openings =
        [.. Enum.GetValues<QuoteField>().Select(field => Encoding.UTF8.GetBytes($"\"{QuoteParser.NameOf(field)}\":"))];

    private readonly QuoteParser parser = new();
    private readonly QuoteField[] successors = new QuoteField[QuoteParser.FieldCount + 1];
    private readonly (int Start, int Length)[] places = new (int, int)[QuoteParser.FieldCount];

    // A slot for each field, and one for a field's name. A place with a negative start is the complement of an offset here.
    private readonly byte[] unescaped = new byte[(QuoteParser.FieldCount + 1) * LongestEscapedText];

    public void Decode(ReadOnlySpan<byte> message, List<Quote> quotes, List<QuoteRejection> rejections)
    {
        var cursor = new JsonCursor(message) { Position = message.StartsWith(Encoding.UTF8.Preamble) ? 3 : 0 };
        Fault? fault;
        if (message.Length > QuoteLimits.MessageBytes)
            fault = Fault.TooLarge(message.Length);
        else if (cursor.Take('['))
            fault = ReadArray(message, ref cursor, quotes, rejections) ?? ExpectEnd(message, ref cursor);
        else if ((fault = ReadQuote(message, ref cursor, out var quote) ?? ExpectEnd(message, ref cursor)) is null)
            quotes.Add(quote);

        if (fault is not null)
            rejections.Add(QuoteRejection.OfMessage(fault));
    }

    private static Fault? ExpectEnd(ReadOnlySpan<byte> message, ref JsonCursor cursor) =>
        cursor.Peek() < 0 ? null : Expected("the end of the message", message, cursor.Position);

    private static Fault Expected(string what, ReadOnlySpan<byte> message, int at) =>
        new(NotJson, $"expected {what} at byte {at}, but {(at < message.Length ? $"found {Fault.Show(message[at..])}" : "it ends there")}");

    private static Fault Repeated(QuoteField field) => new("repeated field", $"{QuoteParser.NameOf(field)} is given twice");

    private static Fault TooDeep(int at) => new("too deep", $"the value at byte {at} nests past the limit of {QuoteLimits.Depth} levels");

    private Fault? ReadArray(ReadOnlySpan<byte> message, ref JsonCursor cursor, List<Quote> quotes, List<QuoteRejection> rejections)
    {
        int bad = 0;
        for (int element = 0; cursor.Peek() is not (']' or '}' or -1); element++)
        {
            int start = cursor.Position;
            var fault = ReadQuote(message, ref cursor, out var quote);
            if (fault is null && cursor.Peek() is ',' or ']' or -1)
            {
                quotes.Add(quote);
            }
            else
            {
                fault ??= Expected("a comma", message, cursor.Position);
                cursor.Position = start;
                cursor.SkipValue();
                if (++bad <= QuoteLimits.RejectionsPerMessage)
                    rejections.Add(new QuoteRejection(fault, element, start..cursor.Position));
            }

            cursor.Take(',');
        }

        int unlisted = bad - QuoteLimits.RejectionsPerMessage;
        if (unlisted > 0)
            rejections.Add(QuoteRejection.OfMessage(new Fault("too many bad elements", $"{unlisted} more are not listed")));
        return cursor.Take(']') ? null : Expected("the array's ']'", message, cursor.Position);
    }

    private Fault? ReadQuote(ReadOnlySpan<byte> message, ref JsonCursor cursor, out Quote quote)
    {
        quote = default;
        if (!cursor.Take('{'))
            return Expected("a quote's '{'", message, cursor.Position);

        Array.Clear(places);
        int seen = 0;
        bool hasUnknown = false;
        var start = cursor;
        for (int previous = QuoteParser.FieldCount; !cursor.Take('}');)
        {
            if (!ReadName(message, ref cursor, ref previous, out var field))
                return Expected("a field's name and ':'", message, cursor.Position);

            int bit = field is null ? 0 : 1 << (int)field;
            if ((seen & bit) != 0)
                return Repeated(field!.Value);
            (seen, hasUnknown) = (seen | bit, hasUnknown || field is null);
            if (ReadValue(message, ref cursor, field) is { } fault)
                return fault;
            if (!cursor.Take(',') && cursor.Peek() != '}')
                return Expected("',' or '}'", message, cursor.Position);
        }

        bool hasBid = (seen & (1 << (int)QuoteField.Bid)) != 0, hasAsk = (seen & (1 << (int)QuoteField.Ask)) != 0;
        return parser.Parse(new Fields(message, this), out quote)
            ?? (hasUnknown && !(hasBid && hasAsk) ? MisnamedSides.Find(start, message, hasBid, hasAsk, quote.Contract is null) : null);
    }

    /// <summary>A producer keeps its fields in one order, so the name that came next last time is tried first.</summary>
    private bool ReadName(ReadOnlySpan<byte> message, ref JsonCursor cursor, ref int previous, out QuoteField? field)
    {
        field = successors[previous];
        if (!cursor.Take(Openings[(int)field]))
        {
            if (!ReadString(message, ref cursor, QuoteParser.FieldCount, out var name) || !cursor.Take(':'))
                return false;
            field = QuoteParser.FieldNamed(new Fields(message, this).At(name));
        }

        if (field is { } known)
            (successors[previous], previous) = (known, (int)known);
        return true;
    }

    private Fault? ReadValue(ReadOnlySpan<byte> message, ref JsonCursor cursor, QuoteField? field)
    {
        int next = cursor.Peek(), start = cursor.Position;
        (int Start, int Length) place;
        if (next == '"')
        {
            if (!ReadString(message, ref cursor, (int?)field ?? QuoteParser.FieldCount, out place))
                return Expected("a well-formed string", message, start);
        }
        else if (next is '{' or '[')
        {
            if (cursor.SkipValue() >= QuoteLimits.Depth)
                return TooDeep(start);
            return field is null ? null : Fault.Of(QuoteParser.NameOf(field.Value), message[start..cursor.Position], "a single value");
        }
        else
        {
            place = (start, cursor.TakeWord());
            if (place.Length == 0)
                return Expected("a value", message, start);
            if (message.Slice(start, place.Length).SequenceEqual("null"u8))
                return null;
            if (field == QuoteField.Underlying)
                return Fault.Of("underlying", message.Slice(start, place.Length), "a string");
        }

        if (field is not null)
            places[(int)field] = place;
        return null;
    }

    private bool ReadString(ReadOnlySpan<byte> message, ref JsonCursor cursor, int slot, out (int Start, int Length) place)
    {
        if (!cursor.TakeString(out place.Start, out place.Length, out bool escaped))
            return false;

        // Longer text is too long for any field, with its escapes or without.
        return !escaped || place.Length > LongestEscapedText || Unescape(message, slot, ref place);
    }

    private bool Unescape(ReadOnlySpan<byte> message, int slot, ref (int Start, int Length) place)
    {
        try
        {
            var reader = new Utf8JsonReader(message.Slice(place.Start - 1, place.Length + 2));
            reader.Read();
            place = (~(slot * LongestEscapedText), reader.CopyString(unescaped.AsSpan(slot * LongestEscapedText)));
            return true;
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    private readonly ref struct Fields(ReadOnlySpan<byte> message, QuoteJsonDecoder decoder) : IQuoteText
    {
        private readonly ReadOnlySpan<byte> message = message;

        public ReadOnlySpan<byte> this[QuoteField field] => CsvReader.Trim(At(decoder.places[(int)field]));

        public ReadOnlySpan<byte> At((int Start, int Length) place) =>
            place.Start < 0 ? decoder.unescaped.AsSpan(~place.Start, place.Length) : message.Slice(place.Start, place.Length);
    }
}
