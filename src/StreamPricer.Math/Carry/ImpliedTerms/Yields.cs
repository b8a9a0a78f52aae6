using StreamPricer.Math.Carry.Lumps;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>
/// What the holder of each expiry's forward goes without, as its own pairs have it: ln(spot / prepaid forward). Borrow is its background,
/// and dividends are its lumps.
/// </summary>
internal sealed class Yields
{
    /// <summary>A smaller share of the spot is within what the early-exercise model gets wrong on a real smile.</summary>
    public const double LeastDividend = 4e-4;

    private const double Day = 1 / DayCount.DaysPerYear;

    // At a roughness of 1: the borrow's drift over a unit of √years, a year's own noise in the yield, and an expiry's.
    // A borrow as large as the last doubles the first two, so that an index's uneven stream is not taken for lumps.
    private const double Drift = 0.003;
    private const double YearlyNoise = 3e-4;
    private const double Blip = 2e-5;
    private const double RoughBorrow = 0.03;

    /// <summary>
    /// An index yields up to this, and up to this share of a quarter's payments bunch together. Its options are European.
    /// </summary>
    private const double HighestStream = 0.04;
    private const double SeasonalShare = 0.5;

    /// <summary>The dearest stocks cost about this much a year to borrow.</summary>
    private const double BorrowError = 0.5;

    /// <summary>A quoted spot that is a little out of step, as at a close, misses by this share.</summary>
    private const double SpotError = 0.001;

    /// <summary>Deep calls have dated a dividend if they leave this share of its window as its error.</summary>
    private const double DatedShare = 0.15;

    /// <summary>No dividend is implied this soon after the last configured one, since it would only be a correction of that.</summary>
    private const double AfterConfigured = 20 * Day;

    /// <summary>Each quarter, half year or month, give or take a few days and a tenth.</summary>
    private static readonly Habit Payments =
        new([(91 * Day, 2.5), (182 * Day, 4.5), (30.4 * Day, 5)], DateError: 4 * Day, SizeError: 0.1, UsualRoughness: 1.5);

    private readonly PairSample[] samples;
    private readonly CarryModel model;
    private readonly double[] forgone;

    private Yields(PairSample[] samples, CarryModel model, double[] forgone, Accrual accrual) =>
        (this.samples, this.model, this.forgone, Accrual) = (samples, model, forgone, accrual);

    public Accrual Accrual { get; }

    public static double ClosedUntil(TermsQuestion question) =>
        !question.SeeksDividends ? double.PositiveInfinity
        : question.Configured.Dividends is [.., var last] && last.Time > question.Now ? question.YearsTo(last.Time) + AfterConfigured
        : 0;

    /// <param name="question">What is known.</param>
    /// <param name="samples">The expiries.</param>
    /// <param name="model">A carry.</param>
    /// <param name="misses">What it leaves of each expiry's pairs.</param>
    /// <param name="quotedSpot">The quoted spot, if there is one.</param>
    /// <param name="paysSoon">Whether the model's first dividend is taken to lie before the first expiry.</param>
    public static Yields Of(
        TermsQuestion question, PairSample[] samples, CarryModel model, PairMisses[] misses, double? quotedSpot, bool paysSoon)
    {
        var changes = Array.ConvertAll(misses, each => each.BorrowChange());
        double[] forgone =
            [.. samples.Select((sample, i) => model.TermsOf(i, sample).Forgone + (changes[i].IsKnown ? changes[i].Mean : 0))];
        double[] rates =
            [.. samples.Skip(1).Select((sample, i) => double.Abs(forgone[i + 1] - forgone[i]) / (sample.Years - samples[i].Years))];
        double even = rates.Length == 0 ? 0 : rates.Order().ElementAt((rates.Length - 1) / 4), scale = 1 + even / RoughBorrow;
        double stream = Array.Exists(samples, sample => sample.IsAmerican) ? 0 : double.Min(forgone[^1] / samples[^1].Years, 3 * even);
        double least = double.Max(LeastDividend, SeasonalShare * double.Min(stream, HighestStream) / 4);

        // Unless deep calls have shown it, the start is the quoted spot's word alone.
        double start = !paysSoon ? double.Log((quotedSpot ?? model.Spot) / model.Spot) : 0, middle = 0;
        var gaps = new Gap[samples.Length];
        for (int i = 0; i < gaps.Length; i++)
        {
            double end = samples[i].Years, span = end - (i == 0 ? 0 : samples[i - 1].Years), before = middle;
            middle = double.Sqrt(end - span / 2);
            var noise = new Unevenness(scale * Drift * double.Sqrt(middle - before), scale * YearlyNoise * double.Sqrt(span), Blip);
            gaps[i] = new Gap(end, span, start + forgone[i], double.Min(double.Sqrt(changes[i].Variance), 1), noise, least);
        }

        var accrual = new Accrual(gaps, BorrowError, Payments)
        {
            StartError = !paysSoon && quotedSpot is null ? 0.1 : SpotError,
            Given = [.. model.Dividends.Where((dividend, j) => dividend.IsGiven || (j == 0 && paysSoon)).Select(dividend => dividend.Time)],
            ClosedUntil = ClosedUntil(question),
            Dated = model.Dividends is [{ IsGiven: false } first, ..] && first.TimeError < DatedShare * (first.Latest - first.Earliest)
                ? first with { Size = first.Size / model.Spot, Error = first.Error / model.Spot }
                : null,
        };
        return new Yields(samples, model, forgone, accrual);
    }

    /// <summary>The model with the dividends that were found, and whether they lie in other gaps than its own.</summary>
    /// <param name="found">The lumps of <see cref="Accrual"/>.</param>
    /// <param name="reset">Whether to take their sizes even if they do not.</param>
    public (CarryModel Model, bool Moved) Adopt(FoundLumps found, bool reset)
    {
        Lump[] lumps = [.. found.All.Where(lump => lump.IsGiven || lump.Size > 0)];
        bool moved = !lumps.Select(lump => lump.Gap).SequenceEqual(model.Dividends.Select(dividend => dividend.Gap));
        var dividends = new Lump[lumps.Length];
        for (int j = 0; j < lumps.Length; j++)
        {
            var lump = lumps[j];
            var old = Array.Find(model.Dividends, dividend => dividend.Time >= lump.Earliest && dividend.Time <= lump.Latest);
            double growth = model.Rates[lump.Gap] * lump.Time - (lump.Gap == 0 ? 0 : forgone[lump.Gap - 1]);
            double cash = model.Spot * double.Exp(growth) * (1 - double.Exp(-lump.Size));
            dividends[j] = lump.IsGiven ? old with { Due = lump.Due }
                : old.Size > 0 ? lump with { Time = lump.Within(old.Time), Size = moved || reset ? cash : old.Size }
                : lump with { Size = cash };
        }

        var next = model with { Dividends = dividends };
        if (!moved && !reset)
            return (next, false);

        // A dividend before the first expiry is the spot's, and the borrow makes up each forward.
        double Soon(CarryModel carry) => carry.Dividends.Where(dividend => dividend.Gap == 0).Sum(dividend => dividend.Size);
        next = next with { Spot = double.Max(model.Spot + Soon(next) - Soon(model), model.Spot / 2) };
        double lift = double.Log(next.Spot / model.Spot);
        double[] borrows = [.. samples.Select((sample, i) => next.Borrows[i] + lift + forgone[i] - next.TermsOf(i, sample).Forgone)];
        return (next with { Borrows = borrows }, true);
    }
}
