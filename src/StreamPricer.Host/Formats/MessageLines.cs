using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Decoders;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Formats;

/// <summary>A file with one message of a topic on each line: our JSON Lines, or a capture of an exchange's frames.</summary>
internal sealed class MessageLines(TextSource source, string format, Conventions conventions) : IQuoteLayout
{
    /// <summary>Whether some line of the file's start is a message with a quote in it.</summary>
    public bool Fits()
    {
        var (lines, decoder) = (new LineReader(new MemoryStream(source.Head), QuoteLimits.MessageBytes), NewDecoder());
        var quotes = new List<Quote>();
        while (lines.Read() && !quotes.Exists(quote => quote.Bid > 0 || quote.Ask > 0))
            decoder.Decode(MessageIn(lines.Current), quotes, []);
        return quotes.Exists(quote => quote.Bid > 0 || quote.Ask > 0);
    }

    public IEnumerable<Quote> Read(QuoteTally tally)
    {
        using var text = source.Open();
        var (lines, decoder) = (new LineReader(text, QuoteLimits.MessageBytes), NewDecoder());
        var (quotes, rejections) = (new List<Quote>(), new List<QuoteRejection>());
        var names = new UnderlyingNames(source, conventions);
        tally.Rows.Unit = "quote";
        for (; source.ReadLine(lines); quotes.Clear(), rejections.Clear())
        {
            if (MessageIn(lines.Current) is { IsEmpty: false } message)
                decoder.Decode(message, quotes, rejections);
            if (rejections.Count > 0)
                Reject(rejections, lines, tally);

            foreach (var quote in quotes)
            {
                if (tally.Admit(quote, lines.Number))
                    yield return quote with { Underlying = names.OneSpelling(quote.Underlying) };
            }
        }
    }

    public IEnumerable<DateTimeOffset> Times()
    {
        using var text = source.Open();
        var (lines, decoder, quotes) = (new LineReader(text, QuoteLimits.MessageBytes), NewDecoder(), new List<Quote>());
        for (; source.ReadLine(lines); quotes.Clear())
        {
            if (LeadingTime(lines.Current) is { } time)
                yield return time;
            else
                decoder.Decode(MessageIn(lines.Current), quotes, []);
            foreach (var quote in quotes)
                yield return quote.Time;
        }
    }

    private void Reject(List<QuoteRejection> rejections, LineReader lines, QuoteTally tally)
    {
        if (!lines.IsTerminated && MessageIn(lines.Current) is [(byte)'{' or (byte)'[', ..] last && !JsonMessages.IsWhole(last))
            throw source.Truncation($"line {lines.Number} stops in the middle of its JSON");
        foreach (var (reason, detail, element, _) in rejections)
            tally.Rows.Reject(reason, lines.Number, element < 0 ? detail : $"element {element}: {detail}");
    }

    private IQuoteDecoder NewDecoder() => QuoteDecoders.Create(format, conventions);

    /// <summary>The time of a line as we write it, without decoding the rest.</summary>
    private static DateTimeOffset? LeadingTime(ReadOnlySpan<byte> line)
    {
        var opening = "{\"time\":\""u8;
        int length = line.StartsWith(opening) ? line[opening.Length..].IndexOf((byte)'"') : -1;
        return length > 0 && IsoInstant.TryParse(line.Slice(opening.Length, length), out var time) ? time : null;
    }

    /// <summary>The line without the receive time or key that a capture puts first, or a comma after it. Nothing for a comment.</summary>
    private static ReadOnlySpan<byte> MessageIn(ReadOnlySpan<byte> line)
    {
        line = CsvReader.Trim(line).TrimEnd((byte)',');
        if (line is [(byte)'{' or (byte)'[', _, ..])
            return line;
        if (line is [(byte)'[' or (byte)']'] || JsonMessages.IsFiller(line))
            return default;
        int start = line.IndexOf("{\""u8);
        return start > 0 && (char)line[start - 1] is ' ' or '\t' or ':' && !line[..start].Contains((byte)'"') ? line[start..] : line;
    }
}
