using StreamPricer.Actors.Tapes;

namespace StreamPricer.Host.Packing;

/// <summary>A stream that can only be read, at any place.</summary>
internal abstract class SeekableStream : ForwardStream
{
    public override bool CanSeek => true;

    public abstract override long Length { get; }

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        if (Position < 0)
            throw new InvalidDataException("it points to a place before its own start");
        int count = ReadAt(Position, buffer[..(int)long.Clamp(Length - Position, 0, buffer.Length)]);
        Position += count;
        return count;
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    protected abstract int ReadAt(long position, Span<byte> buffer);
}
