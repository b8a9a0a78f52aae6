using StreamPricer.Host.Contracts;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Valuation;

/// <summary>Finds the underlying that someone means: <c>spx</c>, <c>^SPX</c> and the root <c>SPXW</c> are all <c>SPX</c>.</summary>
internal static class SurfaceNames
{
    /// <summary>The one name that fits best, or null if none does, or several.</summary>
    public static string? Match(string typed, IReadOnlyCollection<string> names, Conventions conventions)
    {
        Func<string, string>[] looser = [name => name, name => TypedText.Plain(name).ToUpperInvariant(), Ticker, Underlying];
        foreach (var key in looser)
        {
            string wanted = key(typed);
            if (names.Where(name => key(name) == wanted).Take(2).ToList() is [var first, ..] alike)
                return alike.Count == 1 ? first : null;
        }

        return null;

        string Underlying(string name) => conventions.Find(Ticker(name))?.Underlying.ToUpperInvariant() ?? Ticker(name);
    }

    /// <summary>Says that a name fits none, and which there are.</summary>
    public static string Absent(string typed, IReadOnlyCollection<string> names)
    {
        const int MostListed = 10;
        string listed = string.Join(", ", names.Order(StringComparer.Ordinal).Take(MostListed)) + (names.Count > MostListed ? ", ..." : "");
        return $"there is no surface for '{typed}'" + (names.Count == 0 ? "" : $", only for {listed}");
    }

    /// <summary>In capitals, and without the marks that vendors give an index: ^SPX, $SPX.X or _SPX.</summary>
    public static string Ticker(string name)
    {
        string plain = TypedText.Plain(name).ToUpperInvariant();
        plain = plain.StartsWith('$') && plain.EndsWith(".X", StringComparison.Ordinal) ? plain[..^2] : plain;
        return plain.TrimStart('^', '$', '_', '.') is { Length: > 0 } bare ? bare : plain;
    }
}
