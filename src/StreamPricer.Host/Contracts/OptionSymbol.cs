using System.Globalization;
using System.Text.RegularExpressions;
using StreamPricer.Host.Dates;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Contracts;

/// <summary>What a symbol's spelling tells of its market.</summary>
internal enum SymbolScheme
{
    /// <summary>A listed option, in OCC's spelling or a vendor's.</summary>
    Listed,

    /// <summary>A listed option that the symbol marks as an index's.</summary>
    Index,

    /// <summary>A coin's option, with Deribit's conventions.</summary>
    Deribit,

    /// <summary>A coin's option that is priced in cash.</summary>
    CoinInCash,
}

/// <summary>An option as its symbol describes it.</summary>
internal sealed partial record OptionSymbol(SymbolScheme Scheme, string Root, DateOnly Expiry, double Strike, OptionType Type)
{
    private const int LongestSymbol = 80;
    private const string MonthNames = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";

    private const string Coin = "^(?<root>[A-Z0-9_]{1,24})";
    private const string Ticker = @"(?<root>[A-Z0-9][A-Z0-9./]{0,7})";
    private const string Y = "(?<year>[0-9]{2})", M = "(?<month>[0-9]{2})", D = "(?<day>[0-9]{2})";
    private const string NamedDate = $"(?<day>[0-9]{{1,2}})(?<month>[A-Z]{{3}}){Y}";
    private const string K = "(?<strike>[0-9]+([.D][0-9]+)?)";
    private const string T = "(?<type>[CP])";

    private static readonly (Func<Regex> Pattern, SymbolScheme Scheme)[] Spellings =
    [
        (Deribit, SymbolScheme.Deribit), (OldCboe, SymbolScheme.Listed), (Bybit, SymbolScheme.CoinInCash),
        (Binance, SymbolScheme.CoinInCash), (Okx, SymbolScheme.Deribit), (Bloomberg, SymbolScheme.Listed),
        (Ameritrade, SymbolScheme.Listed), (Barchart, SymbolScheme.Listed),
    ];

    public bool IsCoin => Scheme is SymbolScheme.Deribit or SymbolScheme.CoinInCash;

    /// <summary>The option, or null if the text is no option's symbol.</summary>
    public static OptionSymbol? Read(string text)
    {
        if (text.Length is < 8 or > LongestSymbol)
            return null;

        text = TypedText.Plain(text).ToUpperInvariant();
        if (ReadOcc(text) is { } occ)
            return occ;
        foreach (var (pattern, scheme) in Spellings)
        {
            if (pattern().Match(text) is { Success: true } match)
                return Of(match.Groups, scheme);
        }

        return null;
    }

    /// <summary>
    /// <c>SPXW190513C01800000</c>, with or without padding, or brokers' short <c>.SPXW190513C1800</c>.
    /// Without a pattern, since a whole chain's symbols pass through here.
    /// </summary>
    private static OptionSymbol? ReadOcc(ReadOnlySpan<char> text)
    {
        int letter = text.LastIndexOfAny('C', 'P');
        if (letter < 7 || text[(letter - 6)..letter].ContainsAnyExceptInRange('0', '9'))
            return null;

        var root = (text.StartsWith("O:") ? text[2..(letter - 6)] : text[..(letter - 6)]).Trim(" ._-^$");
        var strike = text[(letter + 1)..];
        bool thousandths = strike.Length == 8 && !strike.Contains('.');

        // After an underscore, a short symbol is Ameritrade's, which puts the month first.
        if (root.Length is 0 or > 6 || (text[letter - 7] == '_' && !thousandths && Ameritrade().IsMatch(text)))
            return null;
        if (!double.TryParse(strike, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value))
            return null;

        int date = int.Parse(text[(letter - 6)..letter], CultureInfo.InvariantCulture);
        var expiry = (date / 10_000, date / 100 % 100, date % 100);
        return Of(SymbolScheme.Listed, root.ToString(), expiry, thousandths ? value / 1000 : value, text[letter] == 'C');
    }

    private static OptionSymbol? Of(GroupCollection parts, SymbolScheme scheme)
    {
        int letter = parts["letter"].Success ? parts["letter"].Value[0] - 'A' : -1;
        int named = MonthNames.IndexOf(parts["month"].Value, StringComparison.Ordinal);
        int month = letter >= 0 ? (letter % 12) + 1
            : char.IsAsciiDigit(parts["month"].Value[0]) ? Whole(parts["month"])
            : named % 3 == 0 ? (named / 3) + 1 : 0;
        double strike = double.Parse(parts["strike"].Value.Replace('D', '.'), CultureInfo.InvariantCulture);
        bool isIndex = parts["index"].Success;
        string root = parts["root"].Value;
        root = isIndex && parts["weekly"].Success ? root + (root == "NDX" ? "P" : "W") : root;
        bool isCall = letter >= 0 ? letter < 12 : parts["type"].Value == "C";
        return Of(isIndex ? SymbolScheme.Index : scheme, root, (Whole(parts["year"]), month, Whole(parts["day"])), strike, isCall);
    }

    private static OptionSymbol? Of(SymbolScheme scheme, string root, (int Year, int Month, int Day) date, double strike, bool isCall) =>
        DateText.ValidDate(2000 + date.Year, date.Month, date.Day) is { } expiry && strike > 0 && double.IsFinite(strike)
            ? new OptionSymbol(scheme, root, expiry, strike, isCall ? OptionType.Call : OptionType.Put)
            : null;

    private static int Whole(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    // BTC-24JAN20-10000-C
    [GeneratedRegex($"{Coin}-{NamedDate}-{K}-{T}$")]
    private static partial Regex Deribit();

    // 11 Jan 1075.00 (SPXW1128A1075-E): year, day, and a letter for month and type.
    [GeneratedRegex($@"(^|\()(?<root>[A-Z]{{1,5}}[0-9]?){Y}{D}(?<letter>[A-X]){K}(-\w+)?\)?$")]
    private static partial Regex OldCboe();

    // XRP-29MAY26-1.2-C-USDT
    [GeneratedRegex($"{Coin}-{NamedDate}-{K}-{T}-USD[TC]$")]
    private static partial Regex Bybit();

    // BTC-260529-70000-C
    [GeneratedRegex($"{Coin}-{Y}{M}{D}-{K}-{T}$")]
    private static partial Regex Binance();

    // BTC-USD-260529-70000-C
    [GeneratedRegex($"{Coin}-USD-{Y}{M}{D}-{K}-{T}$")]
    private static partial Regex Okx();

    // SPXW 3/21/25 C5500, or SPX US 03/21/25 C5500 Index
    [GeneratedRegex(
        $"^{Ticker}( +[A-Z]{{2}})? +(?<month>[0-9]{{1,2}})/(?<day>[0-9]{{1,2}})/(20)?{Y} +{T}{K}( +((?<index>INDEX)|EQUITY))?$")]
    private static partial Regex Bloomberg();

    // MSFT_060421P235
    [GeneratedRegex($"^{Ticker}_(?<month>0[1-9]|1[0-2]){D}{Y}{T}{K}$")]
    private static partial Regex Ameritrade();

    // SPY|20210115|280.00C, or $SPX|20210113|3700.00WC for a weekly
    [GeneratedRegex($@"^(?<index>\$)?{Ticker}\|20{Y}{M}{D}\|{K}(?<weekly>W)?{T}$")]
    private static partial Regex Barchart();
}
