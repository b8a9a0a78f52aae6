using System.Runtime.InteropServices;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Calibration.Steadiness;
using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration;

/// <summary>One expiry on its way from vol bands to a slice. Each step runs only when its input has changed.</summary>
internal sealed class TrackedExpiry(ExpiryVols vols)
{
    /// <summary>The clock only weighs neighbours against each other, so a smaller change of it is not worth a fit.</summary>
    private const double LeastClockChange = 0.02;

    /// <summary>
    /// Restated quotes are a memory of their own, and teach nothing new. With less blur than this there are too few to matter.
    /// </summary>
    private const double LeastBlur = 0.01;

    /// <summary>
    /// A curve keeps the bends of quotes that have gone, so it starts afresh when their blur changes by this much, or ends.
    /// </summary>
    private const double BlurPerStart = 0.15;

    private const string FallingVariance =
        "the quoted variance falls from one expiry to the next: if each is on its own future, set separateFutures";

    private readonly List<int> held = [];
    private SmileMemory? memory;
    private string? leaning;
    private long loadedVersion = -1;
    private double fittedTravel, startedBlur;
    private VarianceClock? loadedClock;

    public ExpiryVols Vols { get; } = vols;

    public DateTimeOffset Expiry => Targets.Expiry;

    public ExpiryTargets Targets { get; private set; } = new(vols.Source.Expiry, default, 0, 0, new(), 0);

    /// <summary>The last that was accepted.</summary>
    public SmileFit Fit { get; private set; }

    /// <summary>Of the last fit that had a result.</summary>
    public FitScore Score { get; private set; }

    public MoneyBand? Money { get; private set; }

    /// <summary>Whether it and a neighbour are quoted in an order of variance that the fit may not follow.</summary>
    public bool BreaksCalendar { get; set; }

    /// <summary>Its quotes of contracts from before a split, which never reach the fit.</summary>
    public IReadOnlyList<Outlier>? BeforeSplit { get; set; }

    /// <summary>Why there is nothing to fit, if there is not.</summary>
    public string? Obstacle => Vols.Failure ?? (Targets.Quotes.MidCount == 0 ? "no quote pins a vol from both sides" : null);

    /// <summary>
    /// Reloads the targets if the quotes or the clock have changed. It asks for a fit too, unless the quotes have moved too little to
    /// matter, and the smile meets them as it did.
    /// </summary>
    public void Refresh(DateTimeOffset now, VarianceClock clock, Leeway leeway, SurfaceMemory memories, bool recollects)
    {
        memory ??= memories[Expiry];
        if (Vols.Failure is not null)
            return;
        bool keepsTime = (now - Targets.Time).Duration() <= leeway.Share * LeastClockChange * (Expiry - now)
            && (clock == loadedClock || IsOnTime(clock));
        loadedClock = clock;
        bool isAlike = keepsTime && CollectionsMarshal.AsSpan(held).SequenceEqual(CollectionsMarshal.AsSpan(Vols.Source.Held));
        if (isAlike && loadedVersion == Vols.Version)
            return;

        held.Clear();
        held.AddRange(Vols.Source.Held);
        var amended = isAlike ? Vols.AmendedSince(loadedVersion) : [];
        loadedVersion = Vols.Version;
        var quotes = Vols.Source.Quotes;
        int mids = Targets.Quotes.MidCount;
        if (amended.IsEmpty || !Targets.Quotes.TryAmend(quotes, Vols.Bands, amended))
        {
            Targets.Quotes.Load(quotes, Vols.Bands);
            Targets = Targets with { Time = now, ClockYears = clock.Between(now, Expiry), Forward = Vols.Forward };
        }
        else if (Vols.Source.IsCalmSince(fittedTravel, leeway) && Targets.Quotes.MidCount == mids && Fit is { Result: not null, Flaw: null }
            && Score.StillMeets(Vols.Bands, amended))
        {
            return;
        }

        fittedTravel = Vols.Source.Travel;
        Money = MoneyBand.Of(Vols);
        double blur = Vols.Source.Blur;
        var recollections = recollects && blur < LeastBlur ? memory.Recall(Targets.Quotes, Money, now, clock) : memory.RecallNothing();
        Targets = Targets with { Revision = Targets.Revision + 1, Recollections = recollections, Slackness = leeway.At(blur).Share };
        if (double.Abs(blur - startedBlur) > BlurPerStart || (blur < LeastBlur && startedBlur >= LeastBlur))
            (Targets, startedBlur) = (Targets with { Starts = Targets.Starts + 1 }, blur);
    }

    public void Accept(SmileFit fit)
    {
        Fit = fit;
        if (fit.Result is not { } result || result.Errors == Score.Fitted?.Errors)
            return;

        Score = FitScore.Of(result, Targets.Quotes, Vols);
        leaning = memory!.RecalledLevelTime is { } seen
            ? $"fresh quotes say little of the money, so its vol leans on that of {SurfaceVerdict.Name(seen)}"
            : null;
        if ((fit.Flaw ?? Vols.Doubt ?? Score.Doubt) is null && !BreaksCalendar && Vols.Source.Blur < LeastBlur)
            memory.Learn(new(Score.Fitted, Vols.Forward, Vols.Source.Spot, Vols.Source.NewestTime), Targets.Quotes);
    }

    public Slice ToSlice(DateTimeOffset time, SpotMove move, SmileTable table)
    {
        double growth = move.LogMove == 0 ? 1 : double.Exp(move.LogMove);
        return new(time, Expiry, Score.Fitted, move, table)
        {
            Forward = Vols.Forward * growth,
            Discount = Vols.Discount,
            Borrow = Vols.Borrow,
            ExerciseSpot = Vols.ImpliedSpot * double.Exp(Vols.Source.LogMove),
            Reason = Fit.Flaw ?? Both(Both(Vols.Doubt ?? Score.Doubt, BreaksCalendar ? FallingVariance : null), leaning),
            Fit = new(Score.Quotes, Score.Inside, Score.DeviationRmse / double.Sqrt(DayCount.Years(time, Expiry))),
            QuoteTime = Vols.Source.NewestTime,
            BeforeSplit = BeforeSplit,
        };
    }

    private static string? Both(string? first, string? second) => first is null || second is null ? first ?? second : $"{first}; {second}";

    private bool IsOnTime(VarianceClock clock) =>
        double.Abs(clock.Between(Targets.Time, Expiry) / Targets.ClockYears - 1) < LeastClockChange;
}
