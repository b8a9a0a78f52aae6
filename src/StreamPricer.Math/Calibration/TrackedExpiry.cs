using StreamPricer.Math.Inversion;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Targets;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration;

/// <summary>One expiry on its way from vol bands to a slice. Each step runs only when its input has changed.</summary>
internal sealed class TrackedExpiry(ExpiryVols vols)
{
    /// <summary>The clock only weighs neighbours against each other, so a smaller change of it is not worth a fit.</summary>
    private const double LeastClockChange = 0.02;

    private long loadedVersion = -1;
    private VarianceClock? loadedClock;

    public ExpiryVols Vols { get; } = vols;

    public DateTimeOffset Expiry => Targets.Expiry;

    public ExpiryTargets Targets { get; private set; } = new(vols.Source.Expiry, default, 0, 0, new(), 0);

    /// <summary>The last that was accepted.</summary>
    public SmileFit Fit { get; private set; }

    /// <summary>Of the last fit that had a result.</summary>
    public FitScore Score { get; private set; }

    /// <summary>Why there is nothing to fit, if there is not.</summary>
    public string? Obstacle => Vols.Failure ?? (Targets.Quotes.MidCount == 0 ? "no quote pins a vol from both sides" : null);

    /// <summary>Reloads the targets if the quotes or the clock have changed, or the weights have aged noticeably.</summary>
    public void Refresh(DateTimeOffset now, VarianceClock clock, TimeSpan halfLife)
    {
        if (Vols.Failure is not null)
            return;
        var age = (now - Targets.Time).Duration();
        bool keepsTime = age < halfLife / 4 && (clock == loadedClock || IsOnTime(clock));
        loadedClock = clock;
        if (keepsTime && loadedVersion == Vols.Version)
            return;

        // Within a hundredth of a half life the other quotes' weights are as good as new.
        var amended = keepsTime && age < halfLife / 100 ? Vols.AmendedSince(loadedVersion) : [];
        loadedVersion = Vols.Version;
        if (!amended.IsEmpty && Targets.Quotes.TryAmend(Vols.Source.Quotes, Vols.Bands, amended))
        {
            Targets = Targets with { Revision = Targets.Revision + 1 };
            return;
        }

        Targets.Quotes.Load(Vols.Source.Quotes, Vols.Bands, now, halfLife);
        Targets = new(Expiry, now, clock.Between(now, Expiry), Vols.Forward, Targets.Quotes, Targets.Revision + 1);
    }

    public void Accept(SmileFit fit)
    {
        Fit = fit;
        if (fit.Result is { } result && result.Errors != Score.Fitted?.Errors)
            Score = FitScore.Of(result, Targets.Quotes, Vols.Source.Quotes, Vols.Bands, Vols.ForwardError);
    }

    public Slice ToSlice(DateTimeOffset time, SpotMove move, SmileTable table)
    {
        double growth = move.LogMove == 0 ? 1 : double.Exp(move.LogMove);
        return new(time, Expiry, Score.Fitted, move, table)
        {
            Forward = Vols.Forward * growth,
            Discount = Vols.Discount,
            Borrow = Vols.Borrow,
            ExerciseSpot = Vols.ImpliedSpot * growth,
            Reason = Fit.Flaw ?? Vols.Doubt ?? Score.Doubt,
            Fit = new(Score.Quotes, Score.Inside, Score.DeviationRmse / double.Sqrt(DayCount.Years(time, Expiry))),
            QuoteTime = Vols.Source.NewestTime,
        };
    }

    private bool IsOnTime(VarianceClock clock) =>
        double.Abs(clock.Between(Targets.Time, Expiry) / Targets.ClockYears - 1) < LeastClockChange;
}
