namespace StreamPricer.Host.Configuration;

/// <summary>Finds the name that somebody meant.</summary>
internal static class Spelling
{
    /// <summary>Whether two names differ only in case and separators, as <c>maxQuoteAge</c> and <c>MAX_QUOTE_AGE</c> do.</summary>
    public static bool Same(string one, string other) => Fold(one) == Fold(other);

    /// <summary>The known name that is the <see cref="Same"/> as <paramref name="typed"/>, if there is one.</summary>
    public static string? Among(string typed, IEnumerable<string> known) => known.FirstOrDefault(name => Same(name, typed));

    /// <summary>The known name that is a slip or two from <paramref name="typed"/>, or that contains it, if there is one.</summary>
    public static string? Nearest(string typed, IReadOnlyCollection<string> known)
    {
        string folded = Fold(typed);
        return known.Select(name => (Name: name, Slips: Slips(folded, Fold(name))))
                .Where(near => near.Slips <= int.Max(2, folded.Length / 4) && near.Slips < folded.Length)
                .OrderBy(near => near.Slips)
                .Select(near => near.Name)
                .FirstOrDefault()
            ?? known.FirstOrDefault(name => folded.Length > 3 && Fold(name).Contains(folded, StringComparison.Ordinal));
    }

    private static string Fold(string name) => string.Concat(name.Where(char.IsLetterOrDigit).Select(char.ToLowerInvariant));

    // Levenshtein's distance, one row at a time.
    private static int Slips(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= to.Length; j++)
                (diagonal, row[j]) = (row[j], int.Min(int.Min(row[j], row[j - 1]) + 1, diagonal + (letter == to[j - 1] ? 0 : 1)));
        }

        return row[^1];
    }
}
