using StreamPricer.Host.Shell;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Valuation;

/// <summary>A file of surface messages. It is indexed by underlying and time, and only the surfaces that rows ask for are parsed.</summary>
internal sealed class SurfaceFile : ISurfaceSource, IDisposable
{
    private const int MemoryBytes = 16 << 20;

    private readonly TextSource source;
    private readonly Func<string, TimeSpan> recency;
    private readonly Dictionary<string, List<Entry>> index = [];
    private Stream messages = new MemoryStream();
    private (Entry? Entry, NumberedSurface? Surface) last;

    /// <exception cref="BadInputException">The file has no surfaces, or has something else.</exception>
    public SurfaceFile(TextSource source, Func<string, TimeSpan> recency)
    {
        (this.source, this.recency) = (source, recency);
        JsonMessages.ForEach(source, Add);
        if (index.Count == 0)
            throw source.Refusal("it holds no surfaces");
        foreach (var entries in index.Values)
            entries.Sort((a, b) => (a.Time, a.Offset).CompareTo((b.Time, b.Offset)));
    }

    public IReadOnlyCollection<string> Names => index.Keys;

    public TimeSpan Recency(string underlying) => recency(underlying);

    public NumberedSurface? Find(string underlying, DateTimeOffset? time)
    {
        var entries = index[underlying];
        var (low, high) = (0, entries.Count);
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = entries[middle].Time > time ? (low, middle) : (middle + 1, high);
        }

        if (low == 0)
            return null;
        if (!ReferenceEquals(entries[low - 1], last.Entry))
            last = (entries[low - 1], Parse(entries[low - 1]));
        return last.Surface;
    }

    public void Dispose() => messages.Dispose();

    private void Add(ReadOnlySpan<byte> message, long line)
    {
        var (underlying, time) = SurfaceMessages.KeyOf(source, message, line);
        if (messages is MemoryStream memory && memory.Length + message.Length > MemoryBytes)
            memory.WriteTo(messages = Spool.TemporaryFile());
        index.TryAdd(underlying, []);
        index[underlying].Add(new Entry(time, line, messages.Position, message.Length));
        messages.Write(message);
    }

    private NumberedSurface Parse(Entry entry)
    {
        byte[] message = new byte[entry.Length];
        messages.Position = entry.Offset;
        messages.ReadExactly(message);
        return SurfaceMessages.Parse(source, message, entry.Line);
    }

    private sealed record Entry(DateTimeOffset Time, long Line, long Offset, int Length);
}
