using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Carry.ImpliedTerms;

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
    private DateTimeOffset noted, nextDate;
    private (double Height, DateTimeOffset Time) bar = (1, default);
    private MarketTerms? terms;
    private bool watchesCarry, wasUnsettled;
    private int notedQuotes;

    /// <summary>
    /// Whether the terms are too old, a date in them has passed, or the chain has an expiry that they have not seen in full. A book that
    /// is being requoted waits until it has settled, unless most of it is new.
    /// </summary>
    public bool AreOutdated(ReadOnlySpan<Watched> expiries, DateTimeOffset now, bool isUnsettled)
    {
        if (terms is null || (now - noted).Duration() >= Life)
            return true;
        var (quotes, isFilling) = (0, false);
        foreach (var expiry in expiries)
            (quotes, isFilling) = (quotes + expiry.Count, isFilling || expiry.Count > Filled * expiry.NotedCount);
        return isUnsettled ? quotes > Filled * notedQuotes : isFilling || wasUnsettled || now >= nextDate;
    }

    /// <summary>Makes the terms outdated.</summary>
    public void Forget() => terms = null;

    /// <summary>Notes the bands that go with terms just found.</summary>
    public void Note(FoundTerms found, ReadOnlySpan<Watched> expiries, DateTimeOffset now, bool isUnsettled)
    {
        (terms, watchesCarry, wasUnsettled, notedQuotes) = (found.Terms, found.IsCompany, isUnsettled, 0);
        ahead.Of(terms, now);
        var dates = terms.Dividends.Select(dividend => dividend.Time).Concat(terms.Events.Select(lump => lump.Time));
        (noted, nextDate) = (now, dates.Where(time => time > now).Append(DateTimeOffset.MaxValue).Min());
        foreach (var expiry in expiries)
        {
            expiry.Then = expiry.Now = Read(expiry.Vols, now);
            (expiry.NotedCount, expiry.ClockYears) = (expiry.Count, terms.Clock.Between(now, expiry.Vols.Source.Expiry));
            notedQuotes += expiry.Count;
        }
    }

    /// <summary>Whether some gap now holds clearly more or less than it did.</summary>
    public bool AreContradicted(ReadOnlySpan<Watched> expiries, DateTimeOffset now)
    {
        if (terms is null || terms.SeparateFutures)
            return false;

        double height = 0;
        Watched? earlier = null;
        foreach (var later in expiries)
        {
            later.IsFresh = later.Now.Version != later.Vols.Version;
            if (later.IsFresh)
                later.Now = Read(later.Vols, now);
            if (later.IsFresh || earlier is { IsFresh: true })
                height = double.Max(height, double.Max(CarrySurprise(earlier, later), VarianceSurprise(earlier, later, now)));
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

    private double VarianceSurprise(Watched? earlier, Watched later, DateTimeOffset time)
    {
        if (later.Now.Money is not { } now || later.Then.Money is not { } then)
            return 0;
        var (nowBefore, thenBefore) = earlier is null ? (default(MoneyVariance), default(MoneyVariance))
            : (earlier.Now.Money, earlier.Then.Money);
        if (nowBefore is not { } start || thenBefore is not { } started)
            return 0;

        // The first gap shrinks as time passes.
        double left = earlier is null ? terms!.Clock.Between(time, later.Vols.Source.Expiry) / later.ClockYears : 1;
        double expected = (then.Variance - started.Variance) * left;
        return double.Abs(now.Variance - start.Variance - expected)
            / (Errors * double.Hypot(now.Error, start.Error) + VarianceDrift * double.Abs(expected) + 1e-12);
    }

    private Reading Read(ExpiryVols vols, DateTimeOffset now)
    {
        double years = DayCount.Years(now, vols.Source.Expiry);
        double owed = watchesCarry ? ahead.DividendValue(DayCount.Years(noted, vols.Source.Expiry), 0) : 0;
        double growth = watchesCarry ? double.Log((vols.Forward + owed) / (vols.Source.Spot ?? 1)) : 0;
        return new Reading(
            vols.Version, years, vols.Forward, growth, vols.ForwardError, vols.Source.Spot is not null,
            vols.Failure is null && vols.Doubt is null, MoneyVariance.Of(vols.Bands));
    }

    /// <summary>One expiry at one fit. Its growth is the logarithm of its forward, dividends added back, over its quoted spot.</summary>
    internal readonly record struct Reading(
        long Version, double Years, double Forward, double Growth, double Error, bool HasSpot, bool IsSound, MoneyVariance? Money);

    /// <summary>What it keeps of one expiry.</summary>
    internal sealed class Watched(ExpiryVols vols)
    {
        public ExpiryVols Vols => vols;

        public int Count => vols.Source.Quotes.Length;

        /// <summary>Its count, its years on the clock and its reading when the terms were found.</summary>
        public int NotedCount { get; set; }

        public double ClockYears { get; set; }

        public Reading Then { get; set; }

        public Reading Now { get; set; }

        public bool IsFresh { get; set; }
    }
}
