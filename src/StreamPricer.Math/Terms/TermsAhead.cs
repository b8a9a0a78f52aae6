using StreamPricer.Math.American;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Terms;

/// <summary>What is still to come of some terms, in years from now. It is refilled for each fit, to spare allocations.</summary>
internal sealed class TermsAhead
{
    private readonly List<(double Years, double Amount)> dividends = [];
    private readonly List<(double Years, double Size)> events = [];
    private VarianceClock? clock;
    private DateTimeOffset now;

    public IReadOnlyList<(double Years, double Amount)> Dividends => dividends;

    public bool SeparateFutures { get; private set; }

    public TermsAhead Of(MarketTerms terms, DateTimeOffset now)
    {
        (SeparateFutures, clock, this.now) = (terms.SeparateFutures, terms.Clock, now);
        events.Clear();
        for (int i = 0; i < terms.Events.Count; i++)
        {
            if (terms.Events[i].Time > now && terms.Events[i].Days > 0)
                events.Add((DayCount.Years(now, terms.Events[i].Time), terms.Events[i].Days / DayCount.DaysPerYear));
        }

        dividends.Clear();
        for (int i = 0; i < terms.Dividends.Count; i++)
        {
            if (terms.Dividends[i].Time > now)
                dividends.Add((DayCount.Years(now, terms.Dividends[i].Time), terms.Dividends[i].Amount));
        }

        return this;
    }

    public EventLumps EventsUpTo(DateTimeOffset expiry) =>
        events.Count > 0 && events[0].Years <= DayCount.Years(now, expiry) ? new(events, clock!.WithoutEvents(now, expiry)) : default;

    /// <summary>The years to the next dividend or event, or 0 if none falls within <paramref name="years"/>.</summary>
    public double NextWithin(double years)
    {
        double dividend = dividends.Count > 0 ? dividends[0].Years : double.PositiveInfinity;
        double next = events.Count > 0 ? double.Min(events[0].Years, dividend) : dividend;
        return next <= years ? next : 0;
    }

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
