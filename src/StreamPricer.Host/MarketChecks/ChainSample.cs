using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.MarketChecks;

/// <summary>
/// Put-call parity in one expiry, in the file's own units. In cash, call − put falls by the discount factor for each unit of
/// strike; in coins it starts from 1 at a strike of 0. It crosses zero at the forward either way.
/// </summary>
/// <param name="Years">The time to expiry.</param>
/// <param name="Slope">How far call − put falls for each unit of strike.</param>
/// <param name="Forwards">Where each strike's pair puts the forward, in order.</param>
/// <param name="Vol">The vol nearest the money, which no change of units alters; NaN if there is none.</param>
internal sealed record Parity(double Years, double Slope, double[] Forwards, double Vol)
{
    public double Forward => Forwards[Forwards.Length / 2];
}

/// <summary>The first quotes of one underlying in a file: one for each contract, from about one time.</summary>
internal sealed class ChainSample(string underlying)
{
    /// <summary>Within this time a market does not move by the factors that are looked for.</summary>
    private static readonly TimeSpan Window = TimeSpan.FromHours(8);

    /// <summary>Parity needs only so many expiries and so many strikes of each, and a whole chain would cost time.</summary>
    private const int MostExpiries = 12, MostQuotes = 2000;

    /// <summary>Two strikes make a line whatever their prices.</summary>
    private const int FewestPairs = 3;

    private readonly Dictionary<DateTimeOffset, List<Quote>> expiries = [];
    private readonly List<Quote> spots = [];
    private DateTimeOffset start;

    public string Underlying => underlying;

    /// <summary>How many options have a price.</summary>
    public int Count { get; private set; }

    public IEnumerable<Quote> Options => expiries.Values.SelectMany(quotes => quotes);

    /// <summary>The earliest expiry of all that were seen.</summary>
    public DateTimeOffset FirstExpiry { get; private set; } = DateTimeOffset.MaxValue;

    public static double Mid(in Quote quote) => quote.Bid > 0 && quote.Ask > 0 ? (quote.Bid / 2) + (quote.Ask / 2) : quote.Bid + quote.Ask;

    public static double Median(List<double> values)
    {
        values.Sort();
        return values[values.Count / 2];
    }

    public void Add(in Quote quote)
    {
        if (quote.Contract is not { Expiry: var expiry })
        {
            if (spots.Count < MostQuotes && Mid(quote) > 0)
                spots.Add(quote);
            return;
        }

        FirstExpiry = expiry < FirstExpiry ? expiry : FirstExpiry;
        start = Count == 0 ? quote.Time : start;
        if (Mid(quote) == 0 || (quote.Time - start).Duration() > Window)
            return;
        if (!expiries.TryGetValue(expiry, out var quotes) && expiries.Count < MostExpiries)
            expiries[expiry] = quotes = [];
        if (quotes?.Count < MostQuotes)
        {
            quotes.Add(quote);
            Count++;
        }
    }

    /// <summary>The usual spot at the time of the options, if the file has one.</summary>
    public double? Spot()
    {
        List<double> near = [];
        foreach (var spot in spots)
        {
            if ((spot.Time - start).Duration() <= Window)
                near.Add(Mid(spot));
        }

        return near.Count > 0 ? Median(near) : null;
    }

    /// <summary>Whether calls mostly fall with the strike and puts rise, as a market's do in any units.</summary>
    public bool IsOrderly()
    {
        var (right, steps) = (0, 0);
        foreach (var alike in Options.GroupBy(quote => (quote.Contract!.Value.Expiry, quote.Contract.Value.Type)))
        {
            double[] mids = [.. alike.OrderBy(quote => quote.Contract!.Value.Strike).Select(quote => Mid(quote))];
            int rise = alike.Key.Type == OptionType.Call ? -1 : 1;
            right += mids.Zip(mids.Skip(1)).Count(step => step.Second.CompareTo(step.First) == rise);
            steps += mids.Length - 1;
        }

        return 3 * right > 2 * steps;
    }

    /// <summary>Parity in those expiries whose pairs lie on a line, nearest first.</summary>
    public List<Parity> Parities()
    {
        List<Parity> found = [];
        foreach (var quotes in expiries.Values)
        {
            if (ParityOf(quotes) is { } parity)
                found.Add(parity);
        }

        found.Sort(static (one, other) => one.Years.CompareTo(other.Years));
        return found;
    }

    private static Parity? ParityOf(List<Quote> quotes)
    {
        Dictionary<double, double> calls = [], puts = [];
        List<double> spreads = [];
        foreach (var quote in quotes)
        {
            if (quote is { Bid: > 0, Ask: > 0, Contract: { } option }
                && (option.Type == OptionType.Call ? calls : puts).TryAdd(option.Strike, Mid(quote)))
            {
                spreads.Add(double.Abs(quote.Ask - quote.Bid));
            }
        }

        List<double> strikes = [.. calls.Keys.Where(puts.ContainsKey)];
        if (strikes.Count < FewestPairs)
            return null;

        // Strikes some way apart see through the spreads, and the median through stale quotes and a second series.
        strikes.Sort();
        int stride = int.Max(1, strikes.Count / 6);
        List<double> slopes = [];
        for (int i = stride; i < strikes.Count; i++)
            slopes.Add((Gap(strikes[i - stride]) - Gap(strikes[i])) / (strikes[i] - strikes[i - stride]));
        double slope = Median(slopes);
        bool mostAgree = 3 * slopes.Count(each => each / slope is > 0.75 and < 1.33) >= 2 * slopes.Count;
        bool outrunsSpreads = double.Abs(slope) * (strikes[^1] - strikes[0]) > 4 * Median(spreads);
        if (!double.IsNormal(slope) || !mostAgree || !outrunsSpreads)
            return null;

        double[] forwards = [.. strikes.Select(strike => strike + (Gap(strike) / slope))];
        Array.Sort(forwards);
        double forward = forwards[forwards.Length / 2], years = DayCount.Years(quotes[0].Time, quotes[0].Contract!.Value.Expiry);
        if (!(forward is > 0 and < double.MaxValue && years > 0))
            return null;

        double nearest = strikes.MinBy(strike => double.Abs(strike - forward));
        double price = double.Min(calls[nearest], puts[nearest]) / double.Abs(slope);
        var type = nearest >= forward ? OptionType.Call : OptionType.Put;
        return new Parity(years, slope, forwards, Black.ImpliedVol(type, forward, nearest, years, price).Vol);

        double Gap(double strike) => calls[strike] - puts[strike];
    }
}
