using StreamPricer.Actors.Tapes;

namespace StreamPricer.Host.TextFiles;

/// <summary>Lets a pipe be read more than once, by keeping what has come so far: a little in memory, more in a temporary file.</summary>
internal sealed class Spool(Stream pipe) : IDisposable
{
    private const int MemoryBytes = 4 << 20;

    private Stream kept = new MemoryStream();
    private bool ended;

    /// <summary>A file that only this user can read, and that goes when it is closed.</summary>
    public static FileStream TemporaryFile()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 1 << 16, FileOptions.DeleteOnClose);

        // Without a name it also goes if the process is killed.
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return file;
    }

    public Stream Open() => new View(this);

    public void Dispose() => kept.Dispose();

    private int Read(long position, Span<byte> buffer)
    {
        kept.Position = position;
        if (position < kept.Length || ended || buffer.IsEmpty)
            return kept.Read(buffer);

        int count = pipe.Read(buffer);
        ended = count == 0;
        if (kept is MemoryStream memory && position + count > MemoryBytes)
            memory.WriteTo(kept = TemporaryFile());
        kept.Write(buffer[..count]);
        return count;
    }

    private sealed class View(Spool spool) : ForwardStream
    {
        private long position;

        public override int Read(Span<byte> buffer)
        {
            int count = spool.Read(position, buffer);
            position += count;
            return count;
        }
    }
}
