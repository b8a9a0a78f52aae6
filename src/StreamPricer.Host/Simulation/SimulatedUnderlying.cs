using MathNet.Numerics.Distributions;
using StreamPricer.Actors.Quotes;
using StreamPricer.Math.American;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.Simulation;

/// <summary>One underlying of a simulated market: a moving spot and smile, and a market maker for each listed expiry.</summary>
internal sealed class SimulatedUnderlying
{
    /// <summary>A day's variance falls in its trading hours, and the simulated market is always in them.</summary>
    private const double Activity = 5;

    private const double VolWander = 0.06;
    private const double SkewWander = 0.04;
    private const double WanderSeconds = 900;
    private const double DaysToEarnings = 24;
    private const double DaysToDividend = 10;

    private readonly Random random;
    private readonly MarketProfile profile;
    private readonly MarketOptions options;
    private readonly Quarterly earningsVariance;
    private readonly Quarterly dividends;
    private readonly List<MarketMaker> makers = [];
    private DateTimeOffset now;
    private DateTimeOffset nextListing;
    private double spot;
    private double volFactor;
    private double skewFactor;

    public SimulatedUnderlying(int index, DateTimeOffset start, MarketOptions options)
    {
        random = new Random(unchecked(options.Seed * 1_000_003 + index * 7919));
        profile = MarketProfile.Of(index, random);
        this.options = options;
        (now, spot) = (start, profile.Spot);
        earningsVariance = new(start.AddDays(DaysToEarnings), profile.EarningsMove * profile.EarningsMove);
        dividends = new(start.AddDays(DaysToDividend), double.Round(profile.DividendShare * profile.Spot, 2));
    }

    public string Name => profile.Name;

    private TrueSmile Smile => profile.Smile with
    {
        ShortVol = profile.Smile.ShortVol * double.Exp(VolWander * volFactor),
        LongVol = profile.Smile.LongVol * double.Exp(VolWander / 4 * volFactor),
        Skew = profile.Smile.Skew + SkewWander * double.Tanh(skewFactor),
    };

    public TrueExpiry Truth(DateTimeOffset expiry)
    {
        double years = DayCount.Years(now, expiry);
        double discount = double.Exp(-profile.Rate * years), growth = (profile.Rate - profile.Yield) * years;
        double evenVariance = Smile.AtmVariance(years);
        var lumps = earningsVariance.Between(now, expiry);
        var path = CarryPath.FromSpot(years, spot, discount, growth, dividends.Between(now, expiry)) with
        {
            Events = new([.. lumps.Select(lump => (lump.Years, years * lump.Size / evenVariance))], years),
        };
        return new TrueExpiry(path, evenVariance + lumps.Sum(lump => lump.Size), Smile);
    }

    public IEnumerable<Quote> StandingQuotes() => makers.SelectMany(maker => maker.StandingQuotes(now)).Prepend(SpotQuote());

    public void Advance(DateTimeOffset time, List<Quote> quotes)
    {
        Move(time);
        makers.RemoveAll(maker => maker.Expiry <= now);
        if (now >= nextListing)
            ListExpiries();

        quotes.Add(SpotQuote());
        foreach (var maker in makers)
            maker.Requote(Truth(maker.Expiry), now, quotes);
    }

    /// <summary>At most <paramref name="limit"/> of the items, evenly spread from the first to the last.</summary>
    private static IEnumerable<T> Thin<T>(IReadOnlyList<T> items, int? limit) => limit switch
    {
        null => items,
        _ when limit >= items.Count => items,
        1 => [items[items.Count / 2]],
        _ => Enumerable.Range(0, limit.Value).Select(i => items[i * (items.Count - 1) / (limit.Value - 1)]),
    };

    private void Move(DateTimeOffset time)
    {
        double variance = Smile.ShortVol * Smile.ShortVol * Activity * DayCount.Years(now, time);
        variance += earningsVariance.Between(now, time).Sum(lump => lump.Size);
        double spotShock = Shock();
        spot *= double.Exp(double.Sqrt(variance) * spotShock - variance / 2);
        spot -= dividends.Between(now, time).Sum(dividend => dividend.Size);

        // Exact steps of Ornstein-Uhlenbeck factors with unit variance, so that any step size is stable.
        double memory = double.Exp(-(time - now).TotalSeconds / WanderSeconds);
        double novelty = double.Sqrt(1 - memory * memory);
        double correlation = profile.SpotVolCorrelation;
        volFactor = memory * volFactor + novelty * (correlation * spotShock + double.Sqrt(1 - correlation * correlation) * Shock());
        skewFactor = memory * skewFactor + novelty * Shock();
        now = time;
    }

    private double Shock() => Normal.Sample(random, 0, 1);

    private void ListExpiries()
    {
        foreach (var expiry in Thin(profile.Calendar.ListedAt(now), options.Expiries))
        {
            if (makers.Count >= options.Expiries || makers.Exists(maker => maker.Expiry == expiry))
                continue;
            var strikes = Thin(StrikeLadder.Around(Truth(expiry), expiry, profile), options.Strikes);
            makers.Add(new MarketMaker(profile, expiry, strikes, options.Mistakes, random));
        }

        makers.Sort((a, b) => a.Expiry.CompareTo(b.Expiry));
        nextListing = now.AddDays(1);
    }

    private Quote SpotQuote()
    {
        double bid = double.Floor(spot / profile.SpotTick) * profile.SpotTick;
        return new Quote(now, Name, null, double.Round(bid, 2), double.Round(bid + profile.SpotTick, 2));
    }
}
