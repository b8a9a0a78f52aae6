using System.IO.Compression;
using StreamPricer.Actors.Books;

namespace StreamPricer.Host.Checkpoints;

/// <summary>A partition's books as bytes, under Brotli. A change that an older reader would misread needs a new version.</summary>
internal static class CheckpointFormat
{
    public const int Version = 2;

    private const int FirstWithMemory = 2;

    /// <summary>Brotli's quickest quality packs each write on its own, so large ones are both smaller and quicker.</summary>
    private const int BlockBytes = 1 << 16;

    public static bool Reads(int version) => version is >= 1 and <= Version;

    public static ArraySegment<byte> Write(SavedPartition partition)
    {
        using var bytes = new MemoryStream();
        var packer = new BrotliStream(bytes, new BrotliCompressionOptions { Quality = 0 }, leaveOpen: true);
        using (var writer = new BinaryWriter(new BufferedStream(packer, BlockBytes)))
        {
            writer.Write(partition.LostBefore?.UtcTicks ?? 0);
            writer.Write(partition.Books.Count);
            foreach (var book in partition.Books)
            {
                writer.Write(book.Underlying);
                writer.Write(book.Time.UtcTicks);
                writer.Write(book.Offset);
                writer.Write(book.Heard.UtcTicks);
                writer.Write(book.Gap?.Before.UtcTicks ?? 0);
                writer.Write(book.Gap?.Bounded ?? false);
                writer.Write(book.Chain.Length);
                writer.Write(book.Chain);
                writer.Write(book.Memory.Length);
                writer.Write(book.Memory);
            }
        }

        return new ArraySegment<byte>(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    public static SavedPartition Read(byte[] bytes, int version)
    {
        using var reader = new BinaryReader(new BufferedStream(new BrotliStream(new MemoryStream(bytes), CompressionMode.Decompress)));
        var lostBefore = OptionalInstant(reader);
        var books = new SavedBook[reader.ReadInt32()];
        for (int i = 0; i < books.Length; i++)
        {
            var (underlying, time, offset, heard) = (reader.ReadString(), Instant(reader), reader.ReadInt64(), Instant(reader));
            var (gapBefore, bounded) = (OptionalInstant(reader), reader.ReadBoolean());
            BookGap? gap = gapBefore is { } before ? new BookGap(before, bounded) : null;
            books[i] = new SavedBook(underlying, time, offset, heard, gap, reader.ReadBytes(reader.ReadInt32()))
            {
                Memory = version >= FirstWithMemory ? reader.ReadBytes(reader.ReadInt32()) : [],
            };
        }

        return new SavedPartition(books, lostBefore);
    }

    private static DateTimeOffset Instant(BinaryReader reader) => new(reader.ReadInt64(), TimeSpan.Zero);

    private static DateTimeOffset? OptionalInstant(BinaryReader reader) => Instant(reader) is { Ticks: > 0 } instant ? instant : null;
}
