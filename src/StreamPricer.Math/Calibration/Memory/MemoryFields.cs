namespace StreamPricer.Math.Calibration.Memory;

/// <summary>The fields that saved sections are made of. The readers refuse what no writer gives.</summary>
internal static class MemoryFields
{
    public static void Write(this BinaryWriter writer, DateTimeOffset time) => writer.Write(time.UtcTicks);

    public static void WriteNumbers(this BinaryWriter writer, params ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
            writer.Write(number);
    }

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (var item in items)
            write(item);
    }

    public static DateTimeOffset ReadInstant(this BinaryReader reader) => new(reader.ReadInt64(), TimeSpan.Zero);

    public static double ReadNumber(this BinaryReader reader) =>
        reader.ReadDouble() is var number && double.IsFinite(number) ? number : throw new FormatException("a number is not finite");

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read) =>
        [.. Enumerable.Range(0, reader.ReadCount()).Select(_ => read())];

    /// <summary>The number of things that follow, each of at least a byte.</summary>
    public static int ReadCount(this BinaryReader reader) =>
        reader.ReadInt32() is >= 0 and var count && count <= reader.BaseStream.Length - reader.BaseStream.Position
            ? count
            : throw new FormatException("a count runs past the end");
}
