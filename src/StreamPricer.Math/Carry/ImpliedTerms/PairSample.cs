using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>A call and a put of one strike, in cash.</summary>
internal readonly record struct QuotedPair(OptionQuote Call, OptionQuote Put, double HalfWidth)
{
    public double Strike => Call.Contract.Strike;

    public OptionQuote Of(OptionType type) => type == OptionType.Call ? Call : Put;
}

/// <summary>A few of an expiry's pairs, spread about the money: enough to tell its carry, and few enough to price many times.</summary>
/// <param name="Expiry">The settlement instant.</param>
/// <param name="Years">The years to it.</param>
/// <param name="Pairs">By rising strike.</param>
/// <param name="PlainForward">The forward that they would imply as European options, at no interest.</param>
/// <param name="QuotedSpot">The spot that stood when they were quoted.</param>
internal sealed record PairSample(DateTimeOffset Expiry, double Years, QuotedPair[] Pairs, double PlainForward, double? QuotedSpot)
{
    /// <summary>One vector of the widest kind, or two of the usual.</summary>
    private const int MostPairs = 16;

    /// <summary>
    /// In at-the-money deviations. Deep calls date a dividend, and deep puts price the rate; further out, quotes go stale.
    /// </summary>
    private const double Reach = 2.5;

    /// <summary>Stale quotes spoil a few of a real chain's butterflies, and noise alone nearly half.</summary>
    private const double JaggedShare = 0.2;

    /// <summary>So many such expiries give a rough carry, and more would only make the search long.</summary>
    private const int MostJagged = 3;

    /// <summary>That quoted spot over the newest expiry's.</summary>
    public double SpotShare { get; init; } = 1;

    public bool IsAmerican => Array.Exists(Pairs, pair => IsEarly(pair.Call) || IsEarly(pair.Put));

    /// <returns>A sample of each expiry that has pairs in cash, and the spot that stood at the newest.</returns>
    public static (PairSample[] Samples, double? Spot) Of(IReadOnlyList<ExpiryQuotes> expiries, DateTimeOffset now)
    {
        var pairs = new ParityPairs();
        List<PairSample> samples = [];
        int jagged = 0;
        (DateTimeOffset Time, double? Spot) newest = default;
        foreach (var expiry in expiries)
        {
            pairs.Read(expiry);
            if (pairs.All.IsEmpty || pairs.InCoins || Choose(expiry, pairs, now, ref jagged) is not { } sample)
                continue;
            samples.Add(sample);
            newest = expiry.NewestTime > newest.Time ? (expiry.NewestTime, expiry.Spot) : newest;
        }

        return ([.. samples.Select(sample => sample with { SpotShare = sample.QuotedSpot / newest.Spot ?? 1 })], newest.Spot);
    }

    public static bool IsEarly(in OptionQuote quote) => quote.Contract.Exercise == ExerciseStyle.American;

    /// <summary>
    /// Whether so many butterflies are offered for less than nothing that the quotes are mostly noise.
    /// </summary>
    private static bool IsJagged(List<QuotedPair> pairs)
    {
        int free = 0;
        for (int i = 1; i + 1 < pairs.Count; i++)
        {
            var (below, pair, above) = (pairs[i - 1], pairs[i], pairs[i + 1]);
            double share = (pair.Strike - below.Strike) / (above.Strike - below.Strike);
            free += pair.Call.Bid > double.Lerp(below.Call.Ask, above.Call.Ask, share)
                || pair.Put.Bid > double.Lerp(below.Put.Ask, above.Put.Ask, share) ? 1 : 0;
        }

        return free > double.Max(2, JaggedShare * (pairs.Count - 2));
    }

    private static PairSample? Choose(ExpiryQuotes expiry, ParityPairs read, DateTimeOffset now, ref int jagged)
    {
        double forward = read.PrepaidNearTheMoney(1);
        ParityConsensus.WidenLocked(read.All, read.Money, forward);
        List<QuotedPair> all = new(read.All.Length);
        foreach (var pair in read.All)
        {
            var (call, put) = (expiry.Quotes[pair.Index], expiry.Quotes[pair.Index + 1]);
            if (call.Contract.Premium == PremiumUnit.Cash && put.Contract.Premium == PremiumUnit.Cash)
                all.Add(new QuotedPair(call, put, pair.HalfWidth));
        }

        if (all.Count == 0 || (IsJagged(all) && ++jagged > MostJagged) || forward is not (> 1e-100 and < 1e100))
            return null;

        // A straddle at the money is worth 0.8 deviations. Beyond the reach, the nearest pairs are better than none.
        var money = all.MinBy(pair => double.Abs(pair.Strike - forward));
        double deviation = (money.Call.Bid + money.Call.Ask + money.Put.Bid + money.Put.Ask) / (2 * 0.8 * forward);
        double Distance(QuotedPair pair) => double.Abs(double.Log(pair.Strike / forward));
        double reach = double.Max(Reach * deviation, all.Select(Distance).Order().Take(5).Last());
        all.RemoveAll(pair => Distance(pair) > reach);

        // Of each run of neighbours, the tightest.
        int count = int.Min(MostPairs, all.Count);
        QuotedPair[] chosen =
        [
            .. Enumerable.Range(0, count)
                .Select(i => all[(i * all.Count / count)..((i + 1) * all.Count / count)].MinBy(pair => pair.HalfWidth)),
        ];
        return new PairSample(expiry.Expiry, DayCount.Years(now, expiry.Expiry), chosen, forward, expiry.Spot);
    }
}
