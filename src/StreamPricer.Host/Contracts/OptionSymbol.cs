using System.Globalization;
using System.Text.RegularExpressions;
using StreamPricer.Host.Dates;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Contracts;

/// <summary>Whose scheme a symbol follows.</summary>
internal enum SymbolScheme
{
    /// <summary><c>SPXW190513C01800000</c>, with or without padding, or brokers' short <c>.SPXW190513C1800</c>.</summary>
    Occ,

    /// <summary><c>11 Jan 1075.00 (SPXW1128A1075-E)</c>: year, day, and a letter for month and type.</summary>
    OldCboe,

    /// <summary><c>BTC-24JAN20-10000-C</c>.</summary>
    Deribit,
}

/// <summary>An option as its symbol describes it.</summary>
internal sealed partial record OptionSymbol(SymbolScheme Scheme, string Root, DateOnly Expiry, double Strike, OptionType Type)
{
    private const int LongestSymbol = 80;
    private const string MonthNames = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";

    /// <summary>The option, or null if the text is no option's symbol.</summary>
    public static OptionSymbol? Read(string text)
    {
        if (text.Length is < 8 or > LongestSymbol)
            return null;

        text = TypedText.Plain(text).ToUpperInvariant();
        return ReadOcc(text) ?? ReadDeribit(text) ?? ReadOldCboe(text);
    }

    /// <summary>Without a pattern, since a whole chain's symbols pass through here.</summary>
    private static OptionSymbol? ReadOcc(ReadOnlySpan<char> text)
    {
        int letter = text.LastIndexOfAny('C', 'P');
        if (letter < 7 || text[(letter - 6)..letter].ContainsAnyExceptInRange('0', '9'))
            return null;

        var root = (text.StartsWith("O:") ? text[2..(letter - 6)] : text[..(letter - 6)]).Trim(" ._-^$");
        var strike = text[(letter + 1)..];
        if (root.Length is 0 or > 6)
            return null;
        if (!double.TryParse(strike, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value))
            return null;

        int date = int.Parse(text[(letter - 6)..letter], CultureInfo.InvariantCulture);
        bool thousandths = strike.Length == 8 && !strike.Contains('.');
        var expiry = (date / 10_000, date / 100 % 100, date % 100);
        return Of(SymbolScheme.Occ, root.ToString(), expiry, thousandths ? value / 1000 : value, text[letter] == 'C');
    }

    private static OptionSymbol? ReadDeribit(string text)
    {
        if (DeribitPattern().Match(text) is not { Success: true, Groups: var parts })
            return null;
        int month = MonthNames.IndexOf(parts["month"].Value, StringComparison.Ordinal);
        var date = (Whole(parts["year"]), month % 3 == 0 ? (month / 3) + 1 : 0, Whole(parts["day"]));
        double strike = double.Parse(parts["strike"].Value.Replace('D', '.'), CultureInfo.InvariantCulture);
        return Of(SymbolScheme.Deribit, parts["root"].Value, date, strike, parts["type"].Value == "C");
    }

    private static OptionSymbol? ReadOldCboe(string text)
    {
        if (OldCboePattern().Match(text) is not { Success: true, Groups: var parts })
            return null;
        int letter = parts["letter"].Value[0] - 'A';
        var date = (Whole(parts["year"]), (letter % 12) + 1, Whole(parts["day"]));
        double strike = double.Parse(parts["strike"].ValueSpan, CultureInfo.InvariantCulture);
        return Of(SymbolScheme.OldCboe, parts["root"].Value, date, strike, letter < 12);
    }

    private static OptionSymbol? Of(SymbolScheme scheme, string root, (int Year, int Month, int Day) date, double strike, bool isCall) =>
        DateText.ValidDate(2000 + date.Year, date.Month, date.Day) is { } expiry && strike > 0 && double.IsFinite(strike)
            ? new OptionSymbol(scheme, root, expiry, strike, isCall ? OptionType.Call : OptionType.Put)
            : null;

    private static int Whole(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(
        "^(?<root>[A-Z0-9_]{1,24})-(?<day>[0-9]{1,2})(?<month>[A-Z]{3})(?<year>[0-9]{2})"
        + "-(?<strike>[0-9]+([.D][0-9]+)?)-(?<type>[CP])$")]
    private static partial Regex DeribitPattern();

    [GeneratedRegex(
        @"(^|\()(?<root>[A-Z]{1,5}[0-9]?)(?<year>[0-9]{2})(?<day>[0-9]{2})(?<letter>[A-X])"
        + @"(?<strike>[0-9]+(\.[0-9]+)?)(-\w+)?\)?$")]
    private static partial Regex OldCboePattern();
}
