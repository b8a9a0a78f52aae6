using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.MarketChecks;

/// <summary>
/// An option's quote in a sample. It is a class because the runtime has lists and queries of classes precompiled, and compiling them
/// for a struct would add a tenth of a second to every command.
/// </summary>
internal sealed class SampledOption(in Quote quote, in OptionContract contract)
{
    public string Underlying { get; } = quote.Underlying;

    public DateTimeOffset Time { get; } = quote.Time;

    public OptionContract Contract { get; } = contract;

    public double Strike { get; } = contract.Strike;

    public bool IsCall { get; } = contract.Type == OptionType.Call;

    public bool IsTwoSided { get; } = quote.Bid > 0 && quote.Ask > 0;

    public double Mid { get; } = MidOf(quote);

    /// <summary>The ask less the bid.</summary>
    public double Spread { get; } = quote.Ask - quote.Bid;

    /// <summary>The middle of two sides, the only side, or 0.</summary>
    public static double MidOf(in Quote quote) =>
        quote.Bid > 0 && quote.Ask > 0 ? (quote.Bid / 2) + (quote.Ask / 2) : quote.Bid + quote.Ask;

    /// <summary>The middle one of some values, which it sorts.</summary>
    public static double Median(Span<double> values)
    {
        values.Sort();
        return values[values.Length / 2];
    }
}
