using System.Text;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Layouts;

/// <summary>Keeps a slip of the keyboard from splitting an underlying: in one file, spx, ＳＰＸ and "SPX." are all SPX.</summary>
internal sealed class UnderlyingNames(TextSource source, Conventions conventions)
{
    private readonly Dictionary<string, string> byPlainName = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> byName = [];
    private (string? Name, string Chosen) last;

    public string OneSpelling(string name)
    {
        if (!ReferenceEquals(name, last.Name))
            last = (name, Choose(name));
        return last.Chosen;
    }

    private string Choose(string name)
    {
        if (byName.TryGetValue(name, out string? chosen))
            return chosen;

        string plain = TypedText.Plain(name).TrimEnd('.'), capitals = plain.ToUpperInvariant();
        if (!byPlainName.TryGetValue(plain, out chosen))
            byPlainName[plain] = chosen = conventions.Find(plain)?.Root ?? (capitals != name && IsValueInHead(capitals) ? capitals : name);
        if (chosen != name)
            source.Note($"the underlying '{name}' is read as {chosen}");
        return byName[name] = chosen;
    }

    private bool IsValueInHead(string name)
    {
        byte[] value = Encoding.UTF8.GetBytes(name);
        var head = (ReadOnlySpan<byte>)source.Head;
        foreach (var cell in head.SplitAny(",;|\"\t\r\n"u8))
        {
            if (value.Length > 0 && head[cell].SequenceEqual(value))
                return true;
        }

        return false;
    }
}
