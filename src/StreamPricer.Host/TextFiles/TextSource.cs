using System.Buffers;
using System.Text;
using System.Text.Unicode;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.TextFiles;

/// <summary>
/// A file or a pipe as it was saved: perhaps compressed, in any encoding. It can be opened as UTF-8 any number of times.
/// </summary>
internal sealed class TextSource : IDisposable
{
    private const int HeadBytes = 1 << 16;
    private const int MostNotes = 20;
    private const int WesternCodePage = 1252;

    private readonly Func<Stream> openBytes;
    private readonly IDisposable? owned;
    private readonly Encoding? statedEncoding;
    private readonly TextWriter notes;
    private readonly HashSet<string> noted = [];
    private byte[]? head;

    private TextSource(string name, Func<Stream> openBytes, IDisposable? owned, Encoding? encoding, TextWriter? notes) =>
        (Name, this.openBytes, this.owned, statedEncoding, this.notes) = (name, openBytes, owned, encoding, notes ?? TextWriter.Null);

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    /// <summary>The first 64 KiB of its text.</summary>
    public byte[] Head => head ??= ReadHead();

    /// <summary>A file, or standard input for <c>-</c>. What is assumed about it is said on standard error.</summary>
    public static TextSource Of(string path, StandardStreams streams, Encoding? encoding = null) =>
        path == "-" ? Of(streams.Input, "standard input", encoding, streams.Error) : OfFile(path, encoding, streams.Error);

    public static TextSource Of(Stream pipe, string name, Encoding? encoding = null, TextWriter? notes = null)
    {
        var spool = new Spool(pipe);
        return new TextSource(name, spool.Open, spool, encoding, notes);
    }

    public static TextSource OfFile(string path, Encoding? encoding = null, TextWriter? notes = null)
    {
        string name = TerminalText.Safe(path);
        if (!File.Exists(path))
            throw new BadInputException(Directory.Exists(path) ? $"{name} is a folder, not a file." : $"{name}: no such file.");

        var file = OpenFile(path);
        if (!file.CanSeek)
            return new TextSource(name, new Spool(file).Open, file, encoding, notes);
        file.Dispose();
        return new TextSource(name, () => OpenFile(path), null, encoding, notes);
    }

    /// <summary>Other text that stands for this file, under its name.</summary>
    public TextSource WithText(byte[] utf8) => new(Name, () => new MemoryStream(utf8), null, null, notes);

    public static string ReadAllText(string path)
    {
        using var source = OfFile(path);
        return source.Decode(source.ReadAll(QuoteLimits.MessageBytes));
    }

    /// <summary>
    /// The text as UTF-8 without a byte-order mark. Bytes of an unstated code page come as they are: see <see cref="Decode"/>.
    /// </summary>
    public Stream Open() => new SavedText(openBytes(), statedEncoding, this);

    public byte[] ReadAll(int limit)
    {
        using var text = Open();
        using var all = new MemoryStream();
        byte[] block = new byte[HeadBytes];
        for (int count; (count = text.Read(block)) > 0; all.Write(block, 0, count))
        {
            if (all.Length + count > limit)
                throw new BadInputException($"{Name} is larger than the limit of {limit >> 20} MiB for one document.");
        }

        return all.ToArray();
    }

    /// <summary>Moves a reader of this file to its next line, and refuses the file if that is too long.</summary>
    public bool ReadLine(LineReader lines)
    {
        try
        {
            return lines.Read();
        }
        catch (InvalidDataException tooLong)
        {
            throw Refusal(tooLong.Message, tooLong);
        }
    }

    public string Decode(ReadOnlySpan<byte> text)
    {
        if (Utf8.IsValid(text))
            return Encoding.UTF8.GetString(text);
        Note("text that is not UTF-8 is read as Windows-1252; --encoding names another code page");
        var (western, decoded) = (CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!, new StringBuilder());
        for (int length; !text.IsEmpty; text = text[length..])
        {
            bool isUtf8 = Rune.DecodeFromUtf8(text, out var rune, out length) == OperationStatus.Done;
            decoded.Append(isUtf8 ? rune.ToString() : western.GetString(text[..length]));
        }

        return decoded.ToString();
    }

    /// <summary>Tells the user, once, what was assumed.</summary>
    public void Note(string assumption)
    {
        if (noted.Count > MostNotes || !noted.Add(assumption))
            return;
        notes.WriteLine($"{Name}: {(noted.Count > MostNotes ? "further assumptions are not listed" : TerminalText.Safe(assumption))}");
    }

    public BadInputException Refusal(string cause, Exception? inner = null) => new($"{Name}: {TerminalText.Safe(cause)}.", inner);

    /// <summary>Whether a refusal says that the file stops short, so that what came before it is sound.</summary>
    public static bool IsTruncation(BadInputException refusal) => refusal.InnerException is EndOfStreamException;

    public BadInputException Truncation(string sign) => Refusal($"it is truncated: {sign}", new EndOfStreamException());

    public void Dispose() => owned?.Dispose();

    private static FileStream OpenFile(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

    private byte[] ReadHead()
    {
        using var text = Open();
        byte[] start = new byte[HeadBytes];
        int length = 0;
        try
        {
            for (int count; length < start.Length && (count = text.Read(start.AsSpan(length))) > 0;)
                length += count;
        }
        catch (BadInputException refusal) when (IsTruncation(refusal) && start.AsSpan(0, length).Count((byte)'\n') > 1)
        {
            // The rows before the cut are worth reading, and their reader meets the cut again.
        }

        return CsvReader.Trim(start.AsSpan(0, length)).IsEmpty && length < HeadBytes ? throw Refusal("it is empty") : start[..length];
    }
}
