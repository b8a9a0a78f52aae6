using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.MarketChecks;

/// <summary>How the numbers of a file's options are to be taken.</summary>
/// <param name="StrikeScale">What strikes are divided by.</param>
/// <param name="PriceScale">What prices are divided by.</param>
/// <param name="Premium">The unit of prices, where it is not the one that was read.</param>
/// <param name="SwapsTypes">Whether calls were taken for puts, and puts for calls.</param>
internal sealed record Reading(double StrikeScale = 1, double PriceScale = 1, PremiumUnit? Premium = null, bool SwapsTypes = false)
{
    public static Reading AsWritten { get; } = new();

    /// <summary>What it changes, in words.</summary>
    public string Changes => Join(
        " and ",
        StrikeScale == 1 ? null : $"strikes are divided by {Verdict.Show(StrikeScale)}",
        PriceScale == 1 ? null : $"prices are divided by {Verdict.Show(PriceScale)}",
        Premium is null ? null : $"prices are read in {(Premium == PremiumUnit.Cash ? "cash" : "coins")}",
        SwapsTypes ? "calls and puts change places, since its calls rise with the strike" : null);

    /// <summary>The flags that ask for it.</summary>
    public string Flags => Join(
        " ",
        Premium is null ? null : $"--premium {(Premium == PremiumUnit.Cash ? "cash" : "underlying")}",
        StrikeScale == 1 ? null : $"--strike-scale {Verdict.Show(StrikeScale)}",
        PriceScale == 1 ? null : $"--price-scale {Verdict.Show(PriceScale)}");

    public Quote Apply(in Quote quote)
    {
        if (quote.Contract is not { } option || this is { StrikeScale: 1, PriceScale: 1, Premium: null, SwapsTypes: false })
            return quote;
        var type = SwapsTypes ? (option.Type == OptionType.Call ? OptionType.Put : OptionType.Call) : option.Type;
        option = option with { Strike = option.Strike / StrikeScale, Type = type, Premium = Premium ?? option.Premium };
        return quote with { Contract = option, Bid = quote.Bid / PriceScale, Ask = quote.Ask / PriceScale };
    }

    private static string Join(string separator, params string?[] parts) => string.Join(separator, parts.OfType<string>());
}
