using System.Text;
using System.Text.RegularExpressions;

namespace StreamPricer.Actors.Tapes;

/// <summary>Finds a price under another name than <c>bid</c> or <c>ask</c>. Ignoring it would withdraw the quote that stands.</summary>
internal static partial class MisnamedSides
{
    private const int LongestName = 32;

    /// <param name="cursor">A cursor just inside a well-formed quote.</param>
    /// <param name="message">The message that holds it.</param>
    /// <param name="hasBid">Whether the quote has the field, even if empty.</param>
    /// <param name="hasAsk">Likewise.</param>
    /// <param name="isSpot">Whether it is a spot. An option with no market still has a last price and a mark.</param>
    public static Fault? Find(JsonCursor cursor, ReadOnlySpan<byte> message, bool hasBid, bool hasAsk, bool isSpot)
    {
        Span<char> name = stackalloc char[LongestName];
        while (cursor.Peek() == '"' && cursor.TakeString(out int start, out int length, out _) && cursor.Take(':'))
        {
            int from = cursor.Position;
            cursor.SkipValue();
            var value = message[from..cursor.Position];
            cursor.Take(',');
            if (length > LongestName || !value.ContainsAnyInRange((byte)'1', (byte)'9'))
                continue;

            var typed = name[..Encoding.Latin1.GetChars(message.Slice(start, length), name)];
            string? meant = !hasBid && Bid().IsMatch(typed) ? "bid"
                : !hasAsk && Ask().IsMatch(typed) ? "ask"
                : !hasBid && !hasAsk && (Price().IsMatch(typed) || (isSpot && LastPrice().IsMatch(typed))) ? "bid and ask"
                : null;
            if (meant is not null)
                return new Fault("misnamed side", $"{Fault.Show(message.Slice(start, length))} is not a field; a price goes in {meant}");
        }

        return null;
    }

    [GeneratedRegex(@"^(b|bp|(best|top)?[\W_]?(bids?|buy)[\W_]?1?(price|px|pr)?[\W_]?\d*)$", RegexOptions.IgnoreCase)]
    private static partial Regex Bid();

    [GeneratedRegex(@"^(a|ap|(best|top)?[\W_]?(asks?|offer|sell)[\W_]?1?(price|px|pr)?[\W_]?\d*)$", RegexOptions.IgnoreCase)]
    private static partial Regex Ask();

    [GeneratedRegex(@"^(price|px|quote|mid[\W_]?(price|px)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Price();

    [GeneratedRegex(@"^(value|(last|mark|spot|close|index)[\W_]?(price|px)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex LastPrice();
}
