using StreamPricer.Math.Time;

namespace StreamPricer.Math.Terms;

/// <summary>What is still to come of some terms, in years from now. It is refilled for each fit, to spare allocations.</summary>
internal sealed class TermsAhead
{
    private readonly List<(double Years, double Amount)> dividends = [];

    public IReadOnlyList<(double Years, double Amount)> Dividends => dividends;

    public bool SeparateFutures { get; private set; }

    public TermsAhead Of(MarketTerms terms, DateTimeOffset now)
    {
        SeparateFutures = terms.SeparateFutures;
        dividends.Clear();
        for (int i = 0; i < terms.Dividends.Count; i++)
        {
            if (terms.Dividends[i].Time > now)
                dividends.Add((DayCount.Years(now, terms.Dividends[i].Time), terms.Dividends[i].Amount));
        }

        return this;
    }

    /// <summary>The years to the next dividend, or 0 if none falls within <paramref name="years"/>.</summary>
    public double NextWithin(double years) => dividends.Count > 0 && dividends[0].Years <= years ? dividends[0].Years : 0;

    /// <summary>The value now of the dividends that fall within <paramref name="years"/>.</summary>
    public double DividendValue(double years, double rate)
    {
        double sum = 0;
        foreach (var dividend in dividends)
        {
            if (dividend.Years <= years)
                sum += dividend.Amount * double.Exp(-rate * dividend.Years);
        }

        return sum;
    }
}
