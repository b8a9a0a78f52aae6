namespace StreamPricer.Host.Shell;

/// <summary>Keeps users' text from acting on a terminal.</summary>
internal static class TerminalText
{
    /// <summary>The text with control characters, and those that reorder a line, spelled out as <c>\uXXXX</c>.</summary>
    public static string Safe(string text) =>
        text.Any(IsActive) ? string.Concat(text.Select(c => IsActive(c) ? $"\\u{(int)c:X4}" : $"{c}")) : text;

    private static bool IsActive(char c) => char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
