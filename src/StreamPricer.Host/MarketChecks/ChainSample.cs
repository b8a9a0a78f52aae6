using StreamPricer.Actors.Quotes;

namespace StreamPricer.Host.MarketChecks;

/// <summary>The first quotes of one underlying in a file, from about one time.</summary>
internal sealed class ChainSample(string underlying)
{
    /// <summary>Parity needs only so many expiries and so many quotes of each, and a whole chain would cost time.</summary>
    private const int MostExpiries = 12, MostQuotes = 2000;

    /// <summary>Enough for their median to pass over a bad print.</summary>
    private const int MostSpots = 9;

    /// <summary>Within this time a market does not move by the factors that are looked for.</summary>
    private static readonly TimeSpan Window = TimeSpan.FromHours(8);

    private readonly List<List<SampledOption>> expiries = [];
    private readonly double[] spots = new double[MostSpots];
    private int spotCount;
    private DateTimeOffset start;

    public string Underlying => underlying;

    /// <summary>The options that have a price.</summary>
    public List<SampledOption> Options { get; } = [];

    /// <summary>The earliest expiry of all that were seen.</summary>
    public DateTimeOffset FirstExpiry { get; private set; } = DateTimeOffset.MaxValue;

    /// <summary>The usual spot at the time of the options, or 0 if the file has none.</summary>
    public double Spot => spotCount == 0 ? 0 : SampledOption.Median(spots.AsSpan(0, spotCount));

    public void Add(in Quote quote)
    {
        // Until there is an option, the sample moves along with the file.
        bool isNear = (quote.Time - start).Duration() <= Window;
        if (!isNear && Options.Count == 0)
            (start, spotCount, isNear) = (quote.Time, 0, true);
        if (quote.Contract is { } contract)
        {
            FirstExpiry = contract.Expiry < FirstExpiry ? contract.Expiry : FirstExpiry;
            if (isNear && SampledOption.MidOf(quote) > 0)
                Add(new SampledOption(quote, contract));
        }
        else if (isNear && spotCount < MostSpots && SampledOption.MidOf(quote) > 0)
        {
            spots[spotCount++] = SampledOption.MidOf(quote);
        }
    }

    public void Add(SampledOption option)
    {
        int index = expiries.Count - 1;
        while (index >= 0 && expiries[index][0].Contract.Expiry != option.Contract.Expiry)
            index--;
        if (index < 0 ? expiries.Count == MostExpiries : expiries[index].Count == MostQuotes)
            return;
        if (index < 0)
            expiries.Add([option]);
        else
            expiries[index].Add(option);
        Options.Add(option);
    }

    /// <summary>Whether calls mostly fall with the strike and puts rise, as a market's do in any units.</summary>
    public bool IsOrderly()
    {
        var (right, steps) = (0, 0);
        foreach (var alike in expiries.SelectMany(options => options.GroupBy(option => option.IsCall)))
        {
            double[] mids = [.. alike.DistinctBy(option => option.Strike).OrderBy(option => option.Strike).Select(option => option.Mid)];
            right += mids.Zip(mids.Skip(1)).Count(step => alike.Key ? step.Second < step.First : step.Second > step.First);
            steps += mids.Length - 1;
        }

        return 3 * right > 2 * steps;
    }

    /// <summary>Parity in those expiries that show it, nearest first.</summary>
    public List<Parity> Parities()
    {
        var found = expiries.Select(Parity.Of).OfType<Parity>().ToList();
        found.Sort(static (one, other) => one.Years.CompareTo(other.Years));
        return found;
    }
}
