using StreamPricer.Math.American;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Terms;

namespace StreamPricer.Math.Carry;

/// <summary>One expiry's quotes, with what is taken as given while its carry is read from them.</summary>
/// <param name="Source">The quotes.</param>
/// <param name="Pairs">Their calls and puts, paired.</param>
/// <param name="Terms">The dividends and events to come.</param>
/// <param name="Years">Actual/365 to the expiry.</param>
/// <param name="Rate">The zero rate, once the other expiries or the configuration have had their say.</param>
/// <param name="Spot">The spot that American quotes are read with, if one is known.</param>
internal readonly record struct ExpiryMarket(
    ExpiryQuotes Source, ParityPairs Pairs, TermsAhead Terms, double Years, double Rate, double? Spot)
{
    private const double MaxLogDiscount = 10;

    /// <summary>The even yield that is expected, before this expiry's quotes are seen.</summary>
    public double Borrow { get; init; }

    /// <summary>Whether that and the first rate come from a search of the whole chain.</summary>
    public bool IsSearched { get; init; }

    public double LogDiscount => Pairs.InCoins ? 0 : double.Clamp(-Rate * Years, -MaxLogDiscount, MaxLogDiscount);

    public double DividendsOwed => Terms.DividendValue(Years, Rate);

    /// <summary>The way to a forward for this expiry's American options. With no spot, the yield is taken for zero.</summary>
    public CarryPath PathTo(double forward, double discount, double? spot = null)
    {
        // No dividend or borrow sets a spot further than this from its prepaid forward.
        double reach = double.Exp(double.Min(0.25 + Years, 3));
        double carried = forward * discount + Terms.DividendValue(Years, -double.Log(discount) / Years);
        double start = Terms.SeparateFutures ? forward : double.Clamp(spot ?? Spot ?? carried, carried / reach, carried * reach);
        return new CarryPath(Years, forward, discount, start, Terms.Dividends) { Events = Terms.EventsUpTo(Source.Expiry) };
    }
}
