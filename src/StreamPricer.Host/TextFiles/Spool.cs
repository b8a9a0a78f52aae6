using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Packing;

namespace StreamPricer.Host.TextFiles;

/// <summary>Lets a pipe be read more than once, by keeping what has come so far: a little in memory, more in a temporary file.</summary>
internal sealed class Spool(Stream pipe) : IDisposable
{
    private const int MemoryBytes = 4 << 20;

    private Stream kept = new MemoryStream();
    private bool ended;
    private bool keeps = true;

    /// <inheritdoc cref="Scratch.TemporaryFile"/>
    public static FileStream TemporaryFile() => Scratch.TemporaryFile();

    public Stream Open() => new View(this);

    /// <summary>From now on the pipe has one reader, and may be endless.</summary>
    public void StopKeeping() => keeps = false;

    public void Dispose() => kept.Dispose();

    private int Read(long position, Span<byte> buffer)
    {
        kept.Position = long.Min(position, kept.Length);
        if (position < kept.Length || ended || buffer.IsEmpty)
            return kept.Read(buffer);

        int count = pipe.Read(buffer);
        ended = count == 0;
        if (!keeps)
            return count;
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
