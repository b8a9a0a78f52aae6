using System.Text.Json;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Shell;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Valuation;

/// <summary>A file of surface messages. It is indexed by underlying and time, and only the surfaces that rows ask for are parsed.</summary>
internal sealed class SurfaceFile : ISurfaceSource, IDisposable
{
    private const int MemoryBytes = 16 << 20;

    private readonly TextSource source;
    private readonly Func<string, TimeSpan> maxQuoteAge;
    private readonly Dictionary<string, List<Entry>> index = [];
    private Stream messages = new MemoryStream();
    private (Entry? Entry, Surface? Surface) last;

    /// <exception cref="BadInputException">The file has no surfaces, or has something else.</exception>
    public SurfaceFile(TextSource source, Func<string, TimeSpan> maxQuoteAge)
    {
        (this.source, this.maxQuoteAge) = (source, maxQuoteAge);
        JsonMessages.ForEach(source, Add);
        if (index.Count == 0)
            throw source.Refusal("it holds no surfaces");
        foreach (var entries in index.Values)
            entries.Sort((a, b) => (a.Time, a.Offset).CompareTo((b.Time, b.Offset)));
    }

    public TimeSpan MaxQuoteAge(string underlying) => maxQuoteAge(underlying);

    public Surface? Find(string underlying, DateTimeOffset? time)
    {
        if (!index.TryGetValue(underlying, out var entries) && (entries = SpelledLike(underlying)) is null)
            return null;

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

    private static (string? Underlying, DateTimeOffset? Time) KeyOf(ReadOnlySpan<byte> message)
    {
        (string? Underlying, DateTimeOffset? Time) key = default;
        var reader = new Utf8JsonReader(message);
        reader.Read();
        while (key is (null, _) or (_, null) && reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var (isUnderlying, isTime) = (reader.ValueTextEquals("underlying"u8), reader.ValueTextEquals("time"u8));
            reader.Read();
            key = (isUnderlying ? reader.GetString() : key.Underlying, isTime ? reader.GetDateTimeOffset() : key.Time);
            reader.Skip();
        }

        return key;
    }

    /// <summary>The one underlying whose name differs only in the case or width of its letters.</summary>
    private List<Entry>? SpelledLike(string underlying)
    {
        string plain = TypedText.Plain(underlying);
        return index.Where(named => named.Key.Equals(plain, StringComparison.OrdinalIgnoreCase)).ToList() is [var only] ? only.Value : null;
    }

    private void Add(ReadOnlySpan<byte> message, long line)
    {
        try
        {
            if (KeyOf(message) is not ({ } underlying, { } time))
                throw NotASurface(line, "it has no underlying or no time");
            if (messages is MemoryStream memory && memory.Length + message.Length > MemoryBytes)
                memory.WriteTo(messages = Spool.TemporaryFile());
            index.TryAdd(underlying, []);
            index[underlying].Add(new Entry(time, line, messages.Position, message.Length));
            messages.Write(message);
        }
        catch (Exception bad) when (bad is JsonException or InvalidOperationException or FormatException)
        {
            throw NotASurface(line, $"it starts {Fault.Show(message)}");
        }
    }

    private Surface Parse(Entry entry)
    {
        byte[] message = new byte[entry.Length];
        messages.Position = entry.Offset;
        messages.ReadExactly(message);
        try
        {
            return SurfaceJson.Parse(message);
        }
        catch (FormatException bad)
        {
            throw NotASurface(entry.Line, bad.Message.TrimEnd('.'));
        }
    }

    private BadInputException NotASurface(long line, string cause) =>
        source.Refusal($"line {line} is not a surface, as 'replay' and 'fit --json' write them: {cause}");

    private sealed record Entry(DateTimeOffset Time, long Line, long Offset, int Length);
}
