namespace StreamPricer.Host.Packing;

/// <summary>Keeps pieces of unpacked data in one temporary file, so that their size costs no memory.</summary>
internal sealed class Scratch : IDisposable
{
    private FileStream? file;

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

    /// <summary>Keeps what <paramref name="write"/> writes, and gives a way to open it any number of times.</summary>
    public Func<Stream> Keep(Action<Stream> write)
    {
        file ??= TemporaryFile();
        long start = file.Position;
        write(file);
        file.Flush();
        long length = file.Position - start;
        return () => new Piece(file, start, length);
    }

    public void Dispose() => file?.Dispose();

    private sealed class Piece(FileStream file, long start, long length) : SeekableStream
    {
        public override long Length => length;

        protected override int ReadAt(long position, Span<byte> buffer) => RandomAccess.Read(file.SafeFileHandle, buffer, start + position);
    }
}
