using System.Text;
using StreamPricer.Actors.Tapes;

namespace StreamPricer.Host.TextFiles;

/// <summary>A file's bytes, gunzipped and turned into UTF-8. It closes them, and its errors name the file.</summary>
internal sealed class SavedText(Stream bytes, Encoding? statedEncoding, TextSource source) : ForwardStream
{
    private Stream? contents, text;

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return (text ??= Decode(contents = GunzipStream.IfCompressed(bytes))).Read(buffer);
        }
        catch (Exception damage) when (damage is InvalidDataException or EndOfStreamException)
        {
            throw source.Refusal(damage.Message.TrimEnd('.'), damage);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            text?.Dispose();
            contents?.Dispose();
            bytes.Dispose();
        }

        base.Dispose(disposing);
    }

    /// <summary>By its byte-order mark, or by the zeros that UTF-16 puts between ASCII letters.</summary>
    private static Encoding? MarkedEncoding(ReadOnlySpan<byte> start) => start switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private Stream Decode(Stream encoded)
    {
        var utf8 = JoinedStream.Peek(encoded, 4, out byte[] start);
        if ((MarkedEncoding(start) ?? statedEncoding) is { } encoding and not UTF8Encoding)
            utf8 = Encoding.CreateTranscodingStream(utf8, encoding, Encoding.UTF8);
        var whole = JoinedStream.Peek(utf8, Encoding.UTF8.Preamble.Length, out start);
        return Encoding.UTF8.Preamble.SequenceEqual(start) ? utf8 : whole;
    }
}
