using StreamPricer.Math.Inversion;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Targets;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration;

/// <summary>One expiry on its way from vol bands to a slice. Each step runs only when its input has changed.</summary>
internal sealed class TrackedExpiry(ExpiryVols vols)
{
    private long loadedVersion = -1;

    public ExpiryVols Vols { get; } = vols;

    public ExpiryFit Fit { get; } = new(vols.Source.Expiry);

    /// <summary>Of the last result, once <see cref="Rescore"/> has found one.</summary>
    public FitScore Score { get; private set; }

    /// <summary>Why there is nothing to fit, if there is not.</summary>
    public string? Obstacle => Vols.Failure ?? (Fit.Targets.MidCount == 0 ? "no quote pins a vol from both sides" : null);

    /// <summary>Reloads the targets if the quotes have changed, or their weights have aged noticeably.</summary>
    public void Refresh(DateTimeOffset now, VarianceClock clock, TimeSpan halfLife)
    {
        var age = (now - Fit.LoadTime).Duration();
        if (Vols.Failure is not null || (loadedVersion == Vols.Version && age < halfLife / 4))
            return;

        // Within a hundredth of a half life the other quotes' weights are as good as new.
        var amended = age < halfLife / 100 ? Vols.AmendedSince(loadedVersion) : [];
        loadedVersion = Vols.Version;
        if (!amended.IsEmpty && Fit.Targets.TryAmend(Vols.Source.Quotes, Vols.Bands, amended))
            Fit.HasNewQuotes = true;
        else
            Fit.Load(Vols.Source.Quotes, Vols.Bands, Vols.Forward, now, clock, halfLife);
    }

    /// <returns>Whether the fitter left a result.</returns>
    public bool Rescore()
    {
        if (Fit.Result is { } result && result.Errors != Score.Fitted?.Errors)
            Score = FitScore.Of(Fit, Vols.Source.Quotes, Vols.Bands, Vols.ForwardError);
        Fit.HasNewQuotes = false;
        return Fit.Result is not null;
    }

    public Slice ToSlice(DateTimeOffset time, SpotMove move, SmileTable table)
    {
        double growth = move.LogMove == 0 ? 1 : double.Exp(move.LogMove);
        return new(time, Fit.Expiry, Score.Fitted, move, table)
        {
            Forward = Vols.Forward * growth,
            Discount = Vols.Discount,
            Borrow = Vols.Borrow,
            ExerciseSpot = Vols.ImpliedSpot * growth,
            Reason = Fit.Flaw ?? Vols.Doubt ?? Score.Doubt,
            Fit = new(Score.Quotes, Score.Inside, Score.DeviationRmse / double.Sqrt(DayCount.Years(time, Fit.Expiry))),
            QuoteTime = Vols.Source.NewestTime,
        };
    }
}
