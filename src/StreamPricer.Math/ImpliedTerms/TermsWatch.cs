using StreamPricer.Math.Chains;
using StreamPricer.Math.Inversion;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.ImpliedTerms;

/// <summary>
/// Says when terms are to be implied again. It notes what each gap between expiries held when they were found, and compares that at each
/// fit, for a few operations an expiry. Each alarm raises the bar for the next for a while, so a noisy market cannot keep it ringing.
/// </summary>
internal sealed class TermsWatch
{
    private const double Errors = 4;

    /// <summary>Rates and borrow may move a gap's growth by this much a year, and a gap's variance may move by this share.</summary>
    private const double CarryDrift = 0.003;
    private const double VarianceDrift = 0.15;

    /// <summary>The quoted spot leads and lags the options by up to this share, unless a dividend is due that is smaller.</summary>
    private const double SpotLag = 0.003;

    /// <summary>An expiry whose quotes have grown by this factor knows much more.</summary>
    private const double Filled = 1.5;

    private const double BarRise = 1.5;

    private static readonly TimeSpan BarHalfLife = TimeSpan.FromMinutes(10);

    /// <summary>Changes too small for an alarm are taken in after this long.</summary>
    private static readonly TimeSpan Life = TimeSpan.FromHours(1);

    private readonly TermsAhead ahead = new();
    private readonly Dictionary<ExpiryQuotes, Watched> watched = [];
    private DateTimeOffset noted, nextDate;
    private (double Height, DateTimeOffset Time) bar = (1, default);
    private MarketTerms? terms;
    private bool watchesCarry;

    /// <summary>
    /// Whether the terms are too old, a date in them has passed, or the chain has an expiry that they have not seen in full.
    /// </summary>
    public bool AreOutdated(OptionChain chain, DateTimeOffset now)
    {
        if (terms is null || (now - noted).Duration() >= Life || now >= nextDate)
            return true;
        for (int i = 0; i < chain.Expiries.Count; i++)
        {
            var expiry = chain.Expiries[i];
            if (expiry.Expiry > now && !(watched.TryGetValue(expiry, out var seen) && expiry.Quotes.Length <= Filled * seen.Quotes))
                return true;
        }

        return false;
    }

    /// <summary>Notes the bands that go with terms just found.</summary>
    public void Note(FoundTerms found, IReadOnlyList<ExpiryVols> vols, DateTimeOffset now)
    {
        (terms, watchesCarry) = (found.Terms, found.IsCompany);
        ahead.Of(terms, now);
        var dates = terms.Dividends.Select(dividend => dividend.Time).Concat(terms.Events.Select(lump => lump.Time));
        (noted, nextDate) = (now, dates.Where(time => time > now).Append(DateTimeOffset.MaxValue).Min());
        watched.Clear();
        foreach (var expiry in vols)
        {
            var reading = Read(expiry, now);
            watched[expiry.Source] = new Watched(reading, expiry.Source.Quotes.Length, terms.Clock.Between(now, expiry.Source.Expiry))
            {
                Now = reading,
            };
        }
    }

    /// <summary>Whether some gap now holds clearly more or less than it did.</summary>
    public bool AreContradicted(IReadOnlyList<ExpiryVols> vols, DateTimeOffset now)
    {
        if (terms is null || terms.SeparateFutures)
            return false;

        double height = 0;
        Watched? earlier = null;
        for (int i = 0; i < vols.Count; i++)
        {
            var later = watched[vols[i].Source];
            later.IsFresh = later.Now.Version != vols[i].Version;
            if (later.IsFresh)
                later.Now = Read(vols[i], now);
            if (later.IsFresh || earlier is { IsFresh: true })
                height = double.Max(height, double.Max(CarrySurprise(earlier, later), VarianceSurprise(earlier, later, vols[i], now)));
            earlier = later;
        }

        if (height <= 1)
            return false;
        double standing = double.Pow(bar.Height, double.Exp2(-((now - bar.Time).Duration() / BarHalfLife)));
        if (height > standing)
            bar = (standing * BarRise, now);
        return height > standing;
    }

    /// <returns>In units of what would be no surprise.</returns>
    private double CarrySurprise(Watched? earlier, Watched later)
    {
        var (now, then) = (later.Now, later.Then);
        if (!watchesCarry)
            return 0;

        // A forward or a doubt that has just appeared is news in itself.
        if (now.IsSound != then.IsSound)
            return BarRise;
        double change = now.Growth - then.Growth - (earlier is null ? 0 : earlier.Now.Growth - earlier.Then.Growth);
        double due = earlier is null ? ahead.DividendValue(then.Years, 0) / now.Forward : 0;
        double least = earlier is not null ? 0 : due > 0 ? double.Min(SpotLag, due / 2) : SpotLag;
        double usual = Errors * double.Hypot(now.Error, earlier?.Now.Error ?? 0) + CarryDrift * (then.Years - (earlier?.Then.Years ?? 0));
        return (earlier is not null || (now.HasSpot && then.HasSpot)) && double.IsFinite(change)
            ? double.Abs(change) / (usual + double.Max(least, Yields.LeastDividend))
            : 0;
    }

    private double VarianceSurprise(Watched? earlier, Watched later, ExpiryVols vols, DateTimeOffset time)
    {
        if (later.Now.Money is not { } now || later.Then.Money is not { } then)
            return 0;
        var (nowBefore, thenBefore) = earlier is null ? (default(MoneyVariance), default(MoneyVariance))
            : (earlier.Now.Money, earlier.Then.Money);
        if (nowBefore is not { } start || thenBefore is not { } started)
            return 0;

        // The first gap shrinks as time passes.
        double left = earlier is null ? terms!.Clock.Between(time, vols.Source.Expiry) / later.ClockYears : 1;
        double expected = (then.Variance - started.Variance) * left;
        return double.Abs(now.Variance - start.Variance - expected)
            / (Errors * double.Hypot(now.Error, start.Error) + VarianceDrift * double.Abs(expected) + 1e-12);
    }

    private Reading Read(ExpiryVols vols, DateTimeOffset now)
    {
        double years = DayCount.Years(now, vols.Source.Expiry);
        double owed = watchesCarry ? ahead.DividendValue(DayCount.Years(noted, vols.Source.Expiry), 0) : 0;
        double growth = watchesCarry ? double.Log((vols.Forward + owed) / (vols.Source.ReferenceSpot ?? 1)) : 0;
        return new Reading(
            vols.Version, years, vols.Forward, growth, vols.ForwardError, vols.Source.ReferenceSpot is not null,
            vols.Failure is null && vols.Doubt is null, MoneyVariance.Of(vols.Bands));
    }

    /// <summary>One expiry at one fit. Its growth is the logarithm of its forward, dividends added back, over its quoted spot.</summary>
    private readonly record struct Reading(
        long Version, double Years, double Forward, double Growth, double Error, bool HasSpot, bool IsSound, MoneyVariance? Money);

    private sealed record Watched(Reading Then, int Quotes, double ClockYears)
    {
        public Reading Now { get; set; }

        public bool IsFresh { get; set; }
    }
}
