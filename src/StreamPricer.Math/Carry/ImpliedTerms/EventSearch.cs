using StreamPricer.Math.American;
using StreamPricer.Math.Carry.Lumps;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>An expiry's variance at the money, with the carry that it was read with.</summary>
internal readonly record struct ExpiryVariance(DateTimeOffset Expiry, MoneyVariance Money, CarryPath Path);

/// <summary>Finds the lumps in the spot's variance, on the underlying's clock.</summary>
internal static class EventSearch
{
    // At a roughness of 1, as shares of the variance rate: its drift over a factor of e in time, and its noise over one week.
    // And one expiry's own noise, as a share of its variance.
    private const double Drift = 0.05;
    private const double WeeklyNoise = 0.02;
    private const double Blip = 0.001;

    private const double Day = 1 / DayCount.DaysPerYear;

    /// <summary>An event is worth at least this share of its gap's own variance, or of a month's, and never under half a day's.</summary>
    private const double LeastShare = 0.08;

    /// <summary>
    /// Companies report each quarter, give or take a week. But a lump may be a launch or a ruling, so later gaps must bear it out.
    /// </summary>
    private static readonly Habit Reports = new([(91 * Day, 7.5)], DateError: 6 * Day, SizeError: 0.25, UsualRoughness: 4);

    /// <returns>The configured events, with any sizes that they lack, and those implied.</returns>
    public static IReadOnlyList<SurfaceEvent> Find(TermsQuestion question, IReadOnlyList<ExpiryVariance> expiries)
    {
        var configured = question.Configured.Events;
        if (expiries.Count < 2 || !question.SeeksEventSizes)
            return configured;

        var accrual = Accrue(question, expiries);
        var found = LumpSearch.Find(accrual);
        var dates = new GapDates(question.Now, [.. expiries.Select(expiry => expiry.Expiry)]);
        return
        [
            .. configured.Select(given =>
                Sized(given, Array.FindAll(found.All, lump => lump.IsGiven && lump.Time == question.YearsTo(given.Time))))
                .Concat(found.All.Where(lump => !lump.IsGiven && lump.Size > 0 && found.Rates[lump.Gap] > 0).Select(Implied))
                .OrderBy(lump => lump.Time),
        ];

        SurfaceEvent Implied(Lump lump) => new(dates.At(lump.Time, lump), Rounded.Size(lump.Size / found.Rates[lump.Gap] / Day))
        {
            Implied = true,
            Earliest = dates.At(lump.Earliest, lump),
            Latest = dates.At(lump.Latest, lump),
            Move = Rounded.Size(double.Sqrt(lump.Size)),
            Error = Rounded.Error(double.Sqrt(lump.Size + lump.Error) - double.Sqrt(lump.Size)),
        };

        SurfaceEvent Sized(SurfaceEvent given, Lump[] seen) =>
            seen is not [var lump, ..] || !(found.Rates[lump.Gap] > 0) ? given
            : given.Days > 0 ? given with { Move = Rounded.Size(double.Sqrt(given.Days * Day * found.Rates[lump.Gap])) }
            : lump.Size > lump.Error ? Implied(lump) with { Time = given.Time, Earliest = given.Time, Latest = given.Time }
            : given;
    }

    private static Accrual Accrue(TermsQuestion question, IReadOnlyList<ExpiryVariance> expiries)
    {
        var gaps = new Gap[expiries.Count];
        double[] rates = new double[gaps.Length];
        var unit = new UnitCarry();
        for (int i = 0; i < gaps.Length; i++)
        {
            // A cash dividend levers the forward, which would pass for a lump.
            var (expiry, (variance, error), path) = expiries[i];
            unit.Set(path);
            double lever = double.Pow(unit.SpotDeviation(0, 1), 2);
            double span = question.Configured.Clock.WithoutEvents(i == 0 ? question.Now : expiries[i - 1].Expiry, expiry);
            gaps[i] = new Gap(question.YearsTo(expiry), span, lever * variance, lever * error, default, 0);
            rates[i] = (gaps[i].Total - (i == 0 ? 0 : gaps[i - 1].Total)) / span;
        }

        double mean = gaps[^1].Total / gaps.Sum(gap => gap.Span), middle = 0;
        for (int i = 0; i < gaps.Length; i++)
        {
            double level = double.Max(Robust.Median([.. rates.Take(int.Max(i - 2, 0)..(i + 3))]), mean / 4);
            double before = middle, span = gaps[i].Span;
            middle = double.Log(((i == 0 ? 0 : gaps[i - 1].End) + gaps[i].End) / 2 + 2 * Day);
            gaps[i] = gaps[i] with
            {
                Noise = new(
                    i == 0 ? 0 : Drift * level * double.Sqrt(middle - before),
                    WeeklyNoise * level * double.Sqrt(7 * Day * span),
                    Blip * gaps[i].Total),
                LeastLump = level * double.Max(LeastShare * double.Min(span, 30 * Day), Day / 2),
            };
        }

        return new Accrual(gaps, 10 * mean, question.IsCompany ? Reports : Reports with { Periods = [] })
        {
            Given = [.. question.Configured.Events.Select(lump => question.YearsTo(lump.Time)).Where(years => years > 0)],
            ClosedUntil = question.SeeksEvents ? 0 : double.PositiveInfinity,
        };
    }
}
