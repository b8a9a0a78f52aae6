using System.IO.Compression;
using StreamPricer.Actors.Tapes;

namespace StreamPricer.Host.Packing;

/// <summary>A file of a zip, a sheet of a workbook, or the table of a Parquet file.</summary>
/// <param name="Name">Its name within the whole, if it has one.</param>
/// <param name="Open">Opens its bytes.</param>
/// <param name="IsConverted">Whether they are a UTF-8 CSV that was made here.</param>
internal sealed record Part(string Name, Func<Stream> Open, bool IsConverted = false);

/// <summary>Takes apart the files that are not text. It owns what it has opened, and the parts last as long as it does.</summary>
internal sealed class Unpacker : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly List<IDisposable> opened = [];

    private enum Kind
    {
        Text,
        Zip,
        OldWorkbook,
        Parquet,
    }

    /// <summary>The parts of a file, or null if it is text, gzipped or not.</summary>
    /// <exception cref="InvalidDataException">It is damaged, or past a limit.</exception>
    public List<Part>? PartsOf(Func<Stream> open) => PartsOf(open, inZip: false);

    /// <inheritdoc cref="Scratch.Keep"/>
    public Func<Stream> Keep(Action<Stream> write) => scratch.Keep(write);

    public void Dispose()
    {
        opened.ForEach(each => each.Dispose());
        scratch.Dispose();
    }

    private static Kind KindOf(Stream contents)
    {
        JoinedStream.Peek(contents, 4, out byte[] start);
        return start switch
        {
            [(byte)'P', (byte)'K', 3, 4] => Kind.Zip,
            [0xD0, 0xCF, 0x11, 0xE0] => Kind.OldWorkbook,
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1'] => Kind.Parquet,
            _ => Kind.Text,
        };
    }

    private static bool IsContent(ZipArchiveEntry entry) =>
        entry.Length > 0 && !entry.Name.StartsWith('.') && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal);

    /// <summary>On a damaged file the libraries throw whatever they happen to meet, and believe any size that it claims.</summary>
    private static T Guarded<T>(string what, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (OutOfMemoryException tooLarge)
        {
            throw new InvalidDataException($"its {what} is past the limit of the memory that there is", tooLarge);
        }
        catch (Exception damage) when (damage is not (InvalidDataException or OperationCanceledException))
        {
            throw new InvalidDataException($"its {what} cannot be read: {damage.GetBaseException().Message}", damage);
        }
    }

    private List<Part>? PartsOf(Func<Stream> open, bool inZip)
    {
        Kind kind;
        using (var bytes = open())
        using (var contents = GunzipStream.IfCompressed(bytes))
            kind = KindOf(contents);
        if (kind == Kind.Text)
            return null;

        var file = Seekable(open);
        if (kind == Kind.Parquet)
            return [new Part("", Guarded("Parquet data", () => scratch.Keep(to => ParquetTable.Write(file, to))), IsConverted: true)];
        if (kind == Kind.Zip)
        {
            var archive = Guarded("zip data", () => List(file));
            if (archive.GetEntry("content.xml") is not null && archive.GetEntry("mimetype") is not null)
                throw new InvalidDataException("it is an OpenDocument file; save it as .xlsx or CSV");
            if (!Workbook.IsOne(archive))
                return inZip ? throw new InvalidDataException("it is a zip within a zip; unpack it") : FilesOf(archive);
            Workbook.CheckSizes(archive);
        }

        return Guarded("workbook", () => Workbook.Sheets(file, scratch));
    }

    private List<Part> FilesOf(ZipArchive archive)
    {
        var entries = archive.Entries.Where(IsContent).OrderBy(entry => entry.FullName, StringComparer.Ordinal).ToList();
        PackLimits.Require(entries.Count, PackLimits.Parts, "files in a zip", "; unpack it");
        if (entries.Count > 1)
        {
            long bytes = entries.Sum(entry => long.Min(entry.Length, 2 * PackLimits.ZipBytes));
            PackLimits.RequireBytes(bytes, PackLimits.ZipBytes, "a zip of several files", "; unpack it");
        }

        if (entries.Find(entry => entry.IsEncrypted) is { } locked)
            throw new InvalidDataException($"{locked.FullName} has a password; unpack it");
        return [.. entries.SelectMany(entry =>
        {
            try
            {
                return PartsOf(entry.Open, inZip: true)?.Select(part => part with { Name = $"{entry.FullName} {part.Name}".TrimEnd() })
                    ?? [new Part(entry.FullName, entry.Open)];
            }
            catch (InvalidDataException fault)
            {
                throw new InvalidDataException($"{entry.FullName}: {fault.Message}", fault);
            }
        })];
    }

    private ZipArchive List(Stream file)
    {
        var metered = new Metered(file) { Allowance = PackLimits.DirectoryBytes };
        var archive = new ZipArchive(metered);
        opened.Add(archive);
        _ = archive.Entries;
        metered.Allowance = long.MaxValue;
        return archive;
    }

    /// <summary>The file itself where it can be, and otherwise a copy: these formats are read from their ends.</summary>
    private Stream Seekable(Func<Stream> open)
    {
        var bytes = open();
        opened.Add(bytes);
        using var contents = GunzipStream.IfCompressed(bytes);
        if (bytes.CanSeek && contents is not GunzipStream)
            return bytes;

        var copy = scratch.Keep(to =>
        {
            byte[] block = new byte[1 << 16];
            for (int count; (count = contents.Read(block)) > 0; to.Write(block, 0, count))
                PackLimits.RequireBytes(to.Position, PackLimits.UnpackedBytes, "a file within a zip or a pipe");
        });
        return copy();
    }

    /// <summary>Stops the listing of a zip, which is held in memory, as soon as it is too long.</summary>
    private sealed class Metered(Stream file) : SeekableStream
    {
        public long Allowance { get; set; }

        public override long Length { get; } = file.Length;

        protected override int ReadAt(long position, Span<byte> buffer)
        {
            if ((Allowance -= buffer.Length) < 0)
                PackLimits.Require(long.MaxValue, PackLimits.Parts, "files in a zip", "; unpack it");
            file.Position = position;
            return file.Read(buffer);
        }
    }
}
