using System.Text;
using System.Text.Unicode;
using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Options;

namespace StreamPricer.Actors.Tapes;

/// <summary>The fields of a quote, in the order of a tape's columns.</summary>
internal enum QuoteField
{
    Time,
    Underlying,
    Expiry,
    Strike,
    Type,
    Bid,
    Ask,
    Exercise,
    Premium,
}

/// <summary>The text of one quote's fields, wherever they lie. An absent field is empty.</summary>
internal interface IQuoteText
{
    ReadOnlySpan<byte> this[QuoteField field] { get; }
}

/// <summary>The rules of a quote's fields, which our JSON and our CSV share. A good quote allocates nothing.</summary>
internal sealed class QuoteParser
{
    public const int FieldCount = 9;

    private const string Instant = "an ISO 8601 time with a zone, like 2019-05-13T20:15:00Z";
    private const string Price = "a price of 0 or more";

    private readonly TextCache<string> names = new();
    private readonly InstantReader times = new(), expiries = new();

    public static string NameOf(QuoteField field) => field.ToString().ToLowerInvariant();

    /// <summary>The field of that name, in any letter case, or null.</summary>
    public static QuoteField? FieldNamed(ReadOnlySpan<byte> name) => name.Length switch
    {
        3 => Keywords.Is(name, "bid"u8) ? QuoteField.Bid : Keywords.Is(name, "ask"u8) ? QuoteField.Ask : null,
        4 when (name[1] | 0x20) == 'i' => Keywords.Is(name, "time"u8) ? QuoteField.Time : null,
        4 => Keywords.Is(name, "type"u8) ? QuoteField.Type : null,
        6 when (name[0] | 0x20) == 'e' => Keywords.Is(name, "expiry"u8) ? QuoteField.Expiry : null,
        6 => Keywords.Is(name, "strike"u8) ? QuoteField.Strike : null,
        7 => Keywords.Is(name, "premium"u8) ? QuoteField.Premium : null,
        8 => Keywords.Is(name, "exercise"u8) ? QuoteField.Exercise : null,
        10 => Keywords.Is(name, "underlying"u8) ? QuoteField.Underlying : null,
        _ => null,
    };

    /// <summary>Why the text cannot name an underlying, or null if it can.</summary>
    public static Fault? CheckName(ReadOnlySpan<byte> text) =>
        text.Length is > 0 and <= QuoteLimits.NameLength && Utf8.IsValid(text) && !Encoding.UTF8.GetString(text).Any(char.IsControl)
            ? null
            : Fault.Of("underlying", text, $"a name of 1 to {QuoteLimits.NameLength} bytes of UTF-8 without control characters");

    /// <returns>Null, or why the fields are not a quote.</returns>
    public Fault? Parse<TText>(in TText text, out Quote quote)
        where TText : IQuoteText, allows ref struct
    {
        quote = default;
        if (!times.TryParse(text[QuoteField.Time], out var time))
            return Fault.Of("time", text[QuoteField.Time], Instant);

        var name = text[QuoteField.Underlying];
        if (!names.TryGet(name, out string? underlying))
        {
            if (CheckName(name) is { } badName)
                return badName;
            names.Add(name, underlying = Encoding.UTF8.GetString(name));
        }

        if (ParseContract(text, out var contract) is { } badContract)
            return badContract;
        bool hasBid = TrySide(text[QuoteField.Bid], out double bid), hasAsk = TrySide(text[QuoteField.Ask], out double ask);

        // Interactive Brokers' way of saying that there is no market. Rejecting it would leave the last quote standing.
        if (bid == -1 && ask == -1)
            (bid, ask) = (0, 0);
        else if (!hasBid || !hasAsk)
            return hasBid ? Fault.Of("ask", text[QuoteField.Ask], Price) : Fault.Of("bid", text[QuoteField.Bid], Price);

        quote = new Quote(time, underlying, contract, bid, ask);
        return null;
    }

    private static bool TrySide(ReadOnlySpan<byte> text, out double price)
    {
        price = 0;
        return text.IsEmpty || (PlainNumber.TryParse(text, out price) && price >= 0);
    }

    private Fault? ParseContract<TText>(in TText text, out OptionContract? contract)
        where TText : IQuoteText, allows ref struct
    {
        contract = null;
        if (Keywords.Type(text[QuoteField.Type]) is not { } type)
            return Keywords.Is(text[QuoteField.Type], Keywords.Spot) ? null : Fault.Of("type", text[QuoteField.Type], "call, put or spot");

        if (!expiries.TryParse(text[QuoteField.Expiry], out var expiry))
            return Fault.Of("expiry", text[QuoteField.Expiry], Instant);
        if (!PlainNumber.TryParse(text[QuoteField.Strike], out double strike) || strike <= 0)
            return Fault.Of("strike", text[QuoteField.Strike], "a positive number");

        ReadOnlySpan<byte> style = text[QuoteField.Exercise], unit = text[QuoteField.Premium];
        if ((style.IsEmpty ? ExerciseStyle.European : Keywords.Exercise(style)) is not { } exercise)
            return Fault.Of("exercise", style, "european or american");
        if ((unit.IsEmpty ? PremiumUnit.Cash : Keywords.Premium(unit)) is not { } premium)
            return Fault.Of("premium", unit, "cash or underlying");

        contract = new OptionContract(expiry, strike, type, exercise, premium);
        return null;
    }
}
