using System.Globalization;
using System.Text;

namespace StreamPricer.Host.TextFiles;

/// <summary>Undoes what keyboards, browsers and web pages do to plain text.</summary>
internal static class TypedText
{
    /// <summary>The text, trimmed, with full-width letters, other scripts' digits, odd spaces and dashes made ASCII.</summary>
    public static string Plain(string text)
    {
        if (Ascii.IsValid(text))
            return text.Trim();

        var plain = new StringBuilder(text.Length);
        foreach (char c in text.Where(c => char.GetUnicodeCategory(c) != UnicodeCategory.Format))
        {
            plain.Append(c switch
            {
                >= '\uFF01' and <= '\uFF5E' => (char)(c - '\uFF01' + '!'),
                '\u2212' or (>= '\u2010' and <= '\u2014') => '-',
                '\u2019' => '\'',
                _ when char.IsDigit(c) => (char)('0' + (int)char.GetNumericValue(c)),
                _ => char.IsWhiteSpace(c) ? ' ' : c,
            });
        }

        return plain.ToString().Trim();
    }

    /// <summary>Only the letters and digits, in lower case, so that <c>Strike Price</c> and <c>[STRIKE_PRICE]</c> are one name.</summary>
    public static string Key(string text)
    {
        var key = new StringBuilder(text.Length);
        foreach (char c in Plain(text))
        {
            if (char.IsLetterOrDigit(c))
                key.Append(char.ToLowerInvariant(c));
        }

        return key.ToString();
    }
}
