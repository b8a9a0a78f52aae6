using System.Text.Json;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.TextFiles;

/// <summary>Splits a file into JSON objects, whether it has one a line, an array of them, or each indented over many lines.</summary>
internal static class JsonMessages
{
    /// <summary>The most that is read as one document. A file of one message a line has no limit.</summary>
    public const int DocumentBytes = 256 << 20;

    public const int DocumentDepth = 64;

    public static readonly JsonReaderOptions Forgiving = new()
    {
        AllowMultipleValues = true,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = DocumentDepth,
    };

    public delegate void Handler(ReadOnlySpan<byte> message, long line);

    /// <summary>Whether a line is blank, a comment, or the fence around text that was copied from a page.</summary>
    public static bool IsFiller(ReadOnlySpan<byte> trimmed) => trimmed.IsEmpty || trimmed.StartsWith("//"u8) || trimmed.StartsWith("```"u8);

    /// <summary>The first line that is not filler, as far as a file's head has it.</summary>
    public static ReadOnlySpan<byte> FirstLine(ReadOnlySpan<byte> head)
    {
        foreach (var line in head.SplitAny("\r\n"u8))
        {
            if (!IsFiller(CsvReader.Trim(head[line])))
                return CsvReader.Trim(head[line]);
        }

        return default;
    }

    /// <summary>Messages of one line each are handled as they arrive.</summary>
    public static void ForEach(TextSource source, Handler handle)
    {
        byte[] start = source.ReadStart(isEnough: text => !FirstLine(text[..(text.LastIndexOfAny("\r\n"u8) + 1)]).IsEmpty);
        if (FirstLine(start) is [(byte)'[', ..] or [(byte)'{'])
            ForEachInDocument(source, handle);
        else
            ForEachLine(source, handle);
    }

    /// <summary>Says where and why a document is not JSON.</summary>
    public static BadInputException Refusal(TextSource source, ReadOnlySpan<byte> document, JsonException bad)
    {
        try
        {
            // A reader that expects more to come objects to everything but an early end.
            var reader = new Utf8JsonReader(document, isFinalBlock: false, new JsonReaderState(Forgiving));
            while (reader.Read())
            {
                if (reader.CurrentDepth >= DocumentDepth - 1)
                    return TooDeep(source);
            }

            return source.Refusal("it is truncated: its JSON stops short", bad);
        }
        catch (JsonException)
        {
            return source.Refusal($"its JSON is malformed at line {bad.LineNumber + 1}, byte {bad.BytePositionInLine + 1}", bad);
        }
    }

    /// <summary>The whole text, without a code fence around it.</summary>
    public static byte[] Document(TextSource source)
    {
        if (new JsonCursor(FirstLine(source.Head)).SkipValue() > DocumentDepth)
            throw TooDeep(source);

        byte[] text = source.ReadAll(DocumentBytes);
        if (!text.AsSpan().StartsWith("```"u8))
            return text;
        text.AsSpan(0, int.Max(text.AsSpan().IndexOfAny("\r\n"u8), 0)).Fill((byte)' ');
        if (text.AsSpan().LastIndexOf("```"u8) is >= 0 and var end)
            text.AsSpan(end).Fill((byte)' ');
        return text;
    }

    private static BadInputException TooDeep(TextSource source) =>
        source.Refusal($"its JSON nests past the limit of {DocumentDepth} levels");

    private static void ForEachLine(TextSource source, Handler handle)
    {
        using var text = source.OpenLast();
        for (var lines = new LineReader(text, QuoteLimits.MessageBytes); source.ReadLine(lines);)
        {
            var message = CsvReader.Trim(lines.Current);
            if (!lines.IsTerminated && message is [(byte)'{', ..] && !IsWhole(message))
                throw source.Truncation($"line {lines.Number} stops in the middle of its JSON");
            if (!IsFiller(message))
                handle(message, lines.Number);
        }
    }

    /// <summary>Whether every bracket that the line opens is closed.</summary>
    public static bool IsWhole(ReadOnlySpan<byte> line)
    {
        var cursor = new JsonCursor(line) { Position = 1 };
        do
            cursor.SkipValue();
        while (cursor.Take(','));
        return cursor.Peek() >= 0;
    }

    private static void ForEachInDocument(TextSource source, Handler handle)
    {
        byte[] document = Document(source);
        try
        {
            var reader = new Utf8JsonReader(document, Forgiving);
            for (var (line, counted) = (1L, 0); reader.Read();)
            {
                if (reader.TokenType is JsonTokenType.StartArray or JsonTokenType.EndArray)
                    continue;
                int start = (int)reader.TokenStartIndex;
                (line, counted) = (line + document.AsSpan(counted..start).Count((byte)'\n'), start);
                reader.Skip();
                handle(document.AsSpan(start..(int)reader.BytesConsumed), line);
            }
        }
        catch (JsonException bad)
        {
            throw Refusal(source, document, bad);
        }
    }
}
