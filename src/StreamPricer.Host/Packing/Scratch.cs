using StreamPricer.Actors.Tapes;

namespace StreamPricer.Host.Packing;

/// <summary>Keeps pieces of unpacked data end to end: a little in memory, and more in one temporary file.</summary>
internal sealed class Scratch : IDisposable
{
    private const int MemoryBytes = 4 << 20;

    private Stream kept = new MemoryStream();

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
        long start = kept.Position;
        write(new Appender(this));
        kept.Flush();
        long length = kept.Position - start;
        return () => new Piece(this, start, length);
    }

    public void Dispose() => kept.Dispose();

    private void Append(ReadOnlySpan<byte> bytes)
    {
        if (kept is MemoryStream memory && memory.Length + bytes.Length > MemoryBytes)
            memory.WriteTo(kept = TemporaryFile());
        kept.Write(bytes);
    }

    private int Read(long position, Span<byte> buffer)
    {
        if (kept is FileStream file)
            return RandomAccess.Read(file.SafeFileHandle, buffer, position);
        ((MemoryStream)kept).GetBuffer().AsSpan((int)position, buffer.Length).CopyTo(buffer);
        return buffer.Length;
    }

    private sealed class Piece(Scratch scratch, long start, long length) : SeekableStream
    {
        public override long Length => length;

        protected override int ReadAt(long position, Span<byte> buffer) => buffer.IsEmpty ? 0 : scratch.Read(start + position, buffer);
    }

    private sealed class Appender(Scratch scratch) : ForwardStream
    {
        public override bool CanRead => false;

        public override bool CanWrite => true;

        /// <summary>How much the scratch holds.</summary>
        public override long Position => scratch.kept.Position;

        public override int Read(Span<byte> buffer) => throw new NotSupportedException();

        public override void Write(ReadOnlySpan<byte> buffer) => scratch.Append(buffer);

        public override void Write(byte[] buffer, int offset, int count) => scratch.Append(buffer.AsSpan(offset, count));

        public override void WriteByte(byte value) => scratch.Append([value]);
    }
}
