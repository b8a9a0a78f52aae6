using System.Buffers;
using System.Text;
using System.Text.Unicode;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Packing;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.TextFiles;

/// <summary>
/// A file or a pipe as it was saved: perhaps compressed, in any encoding, or a workbook or Parquet.
/// It can be opened as UTF-8 any number of times.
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
    private readonly Unpacker unpacker = new();
    private Spool? spool;
    private IReadOnlyList<TextSource>? parts;
    private byte[]? head;

    private TextSource(string name, Func<Stream> openBytes, IDisposable? owned, Encoding? encoding, TextWriter? notes) =>
        (Name, this.openBytes, this.owned, statedEncoding, this.notes) = (name, openBytes, owned, encoding, notes ?? TextWriter.Null);

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    /// <summary>The first 64 KiB of its text.</summary>
    public byte[] Head => head ??= ReadStart(isEnough: _ => false);

    /// <summary>The files of a zip or the sheets of a workbook, each as text. Any other file is its own only part.</summary>
    public IReadOnlyList<TextSource> Parts => parts ??= Unpack();

    /// <summary>A file, or standard input for <c>-</c>. What is assumed about it is said on standard error.</summary>
    public static TextSource Of(string path, StandardStreams streams, Encoding? encoding = null) =>
        path == "-" ? Of(streams.Input, "standard input", encoding, streams.Error) : OfFile(path, encoding, streams.Error);

    public static TextSource Of(Stream pipe, string name, Encoding? encoding = null, TextWriter? notes = null)
    {
        var spool = new Spool(pipe);
        return new TextSource(name, spool.Open, null, encoding, notes) { spool = spool };
    }

    public static TextSource OfFile(string path, Encoding? encoding = null, TextWriter? notes = null)
    {
        string name = TerminalText.Safe(path);
        if (!File.Exists(path))
            throw new BadInputException(Directory.Exists(path) ? $"{name} is a folder, not a file." : $"{name}: no such file.");

        var file = OpenFile(path);
        if (!file.CanSeek && new Spool(file) is var spool)
            return new TextSource(name, spool.Open, file, encoding, notes) { spool = spool };
        file.Dispose();
        return new TextSource(name, () => OpenFile(path), null, encoding, notes);
    }

    /// <summary>Other text that stands for this file, under its name.</summary>
    public TextSource WithText(Action<Stream> writeUtf8) => TextPart(Name, unpacker.Keep(writeUtf8), null);

    /// <summary>What <paramref name="recognise"/> makes of each part. Those that it refuses are passed over, with a note.</summary>
    /// <exception cref="BadInputException">It refuses them all.</exception>
    public List<T> Recognise<T>(Func<TextSource, T> recognise)
    {
        var (found, refusals) = (new List<T>(), new List<BadInputException>());
        foreach (var part in Parts)
        {
            try
            {
                found.Add(recognise(part));
            }
            catch (BadInputException refusal) when (Parts.Count > 1 && refusal.InnerException is null)
            {
                refusals.Add(refusal);
            }
        }

        if (found.Count == 0)
            throw new BadInputException(string.Join('\n', refusals.Take(MostNotes).Select(refusal => refusal.Message)));
        refusals.ForEach(refusal => notes.WriteLine($"Passed over {refusal.Message}"));
        return found;
    }

    public static string ReadAllText(string path)
    {
        using var source = OfFile(path);
        return source.Decode(source.ReadAll(QuoteLimits.MessageBytes));
    }

    /// <summary>
    /// The text as UTF-8 without a byte-order mark. Bytes of an unstated code page come as they are: see <see cref="Decode"/>.
    /// </summary>
    public Stream Open() => Parts is [var only]
        ? new SavedText(only.openBytes(), only.statedEncoding, this)
        : throw Refusal($"it holds {Parts.Count} files or sheets, and only one can be read here");

    /// <summary>Opens the text for the last time, so that what comes down a pipe need not be kept.</summary>
    public Stream OpenLast()
    {
        var text = Open();
        spool?.StopKeeping();
        return text;
    }

    public byte[] ReadAll(int limit)
    {
        // Measuring first saves a buffer that doubles, and a copy.
        long length = 0;
        using (var measured = Open())
        {
            byte[] block = new byte[HeadBytes];
            for (int count; (count = measured.Read(block)) > 0;)
            {
                if ((length += count) > limit)
                    throw new BadInputException($"{Name} is larger than the limit of {limit >> 20} MiB for one document.");
            }
        }

        using var text = Open();
        byte[] all = new byte[length];
        text.ReadExactly(all);
        return all;
    }

    /// <summary>As much of <see cref="Head"/> as is enough, without waiting for more from a pipe.</summary>
    public byte[] ReadStart(Func<ReadOnlySpan<byte>, bool> isEnough)
    {
        using var text = Open();
        byte[] start = new byte[HeadBytes];
        int length = 0;
        try
        {
            for (int count; length < start.Length && !isEnough(start.AsSpan(0, length)) && (count = text.Read(start.AsSpan(length))) > 0;)
                length += count;
        }
        catch (BadInputException refusal) when (IsTruncation(refusal) && start.AsSpan(0, length).Count((byte)'\n') > 1)
        {
            // The rows before the cut are worth reading, and their reader meets the cut again.
        }

        return CsvReader.Trim(start.AsSpan(0, length)).IsEmpty && length < HeadBytes ? throw Refusal("it is empty") : start[..length];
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

    public void Dispose()
    {
        foreach (var part in (parts ?? []).Where(part => part != this))
            part.Dispose();
        unpacker.Dispose();
        spool?.Dispose();
        owned?.Dispose();
    }

    private static FileStream OpenFile(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

    private TextSource TextPart(string name, Func<Stream> open, Encoding? encoding)
    {
        var part = new TextSource(name, open, null, encoding, notes);
        part.parts = [part];
        return part;
    }

    private TextSource[] Unpack()
    {
        try
        {
            return unpacker.PartsOf(openBytes) switch
            {
                null => [this],
                [] => throw Refusal("it is empty"),
                var found =>
                    [.. found.Select(part => TextPart(NameOf(part, found.Count), part.Open, part.IsConverted ? null : statedEncoding))],
            };
        }
        catch (Exception damage) when (damage is InvalidDataException or EndOfStreamException)
        {
            throw Refusal(damage.Message.TrimEnd('.'), damage);
        }

        string NameOf(Part part, int count) => count == 1 && part.IsConverted ? Name : $"{Name}: {TerminalText.Safe(part.Name)}";
    }
}
