using StreamPricer.Actors.Books;
using StreamPricer.Actors.Messages;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Actors.Pricing;

/// <summary>Fits a chain as of a time, warm from its own last call.</summary>
internal delegate Surface ChainFitter(OptionChain chain, DateTimeOffset time);

/// <summary>
/// One underlying's fit, and the decision to publish. It is plain code that takes the time as an argument, and it outlives
/// a restart of the actor around it, so that a failed fit costs the warm start and never the book or the memory.
/// </summary>
internal sealed class UnderlyingPricer(
    string underlying,
    PricerSettings pricerSettings,
    SequenceCounter sequence,
    Func<string, CalibrationSettings, ChainFitter>? newFitter = null)
{
    /// <summary>
    /// A thin name's options can rest while its spot ticks in place, so they are given this many times as long as the feed.
    /// </summary>
    private const int OptionsPatience = 10;

    private readonly UnderlyingSettings settings = pricerSettings.For(underlying);
    private byte[] memory = pricerSettings.Memories.GetValueOrDefault(underlying, []);
    private SavedBook? restored;
    private SurfaceCalibrator? calibrator;
    private ChainFitter? fitter;
    private Surface? fitted;
    private long fittedVersion;
    private ListedStrikes[] listed = [];
    private (QuoteBook? Book, long Listing) listedAt;
    private SurfaceUpdate? last;
    private Doubts lastDoubts;

    public UnderlyingIntake Intake { get; } = new(underlying, pricerSettings);

    /// <summary>Another partition that carries this underlying too, so that this book has only some of its quotes.</summary>
    public int? AlsoOnPartition { get; set; }

    public bool NeedsFit => Intake.Version != fittedVersion;

    /// <summary>The book and the memory, or null if it has never had a quote.</summary>
    public SavedBook? Save() => Intake.Version > 0 ? Intake.Save() with { Memory = SaveMemory() } : restored;

    /// <summary>Takes a saved book, if it has a chain, and its memory, if it has one.</summary>
    /// <exception cref="FormatException">The memory cannot be read. The book has been taken all the same.</exception>
    public void Restore(SavedBook saved, int partition)
    {
        if (saved.Chain.Length > 0)
            Intake.Restore(saved, partition);
        else
            restored = saved;
        if (saved.Memory.Length > 0)
            (calibrator, fitter) = (NewCalibrator(saved.Memory), null);
    }

    /// <summary>The update that subscribers lack, if there is one: a new fit, or the last with a new status or with its quotes.</summary>
    /// <param name="now">The wall clock, or null in a replay.</param>
    /// <param name="withQuotes">Whether to attach a copy of the book.</param>
    public SurfaceUpdate? Next(DateTimeOffset? now, bool withQuotes = false)
    {
        if (NeedsFit)
            Fit();
        if (fitted is null)
            return null;

        var (silence, lastOption) = (now - Intake.Heard, Intake.Book.Standing().NewestTime);
        bool areOptionsSilent = fitted.Slices.Count > 0
            && (silence + (Intake.Book.Time - lastOption)) / OptionsPatience >= settings.StaleAfter;
        var doubts = new Doubts(silence >= settings.StaleAfter, areOptionsSilent ? lastOption : null, Intake.IsIncomplete, AlsoOnPartition);
        if (last is not null && doubts == lastDoubts)
            return withQuotes && last.Quotes is null ? last = last with { Quotes = CopyQuotes() } : null;

        lastDoubts = doubts;
        last =
            new SurfaceUpdate(Marked(fitted, doubts), sequence.Next()) { Source = Intake.Source, Listed = listed, Unused = Intake.Unused };
        return last = withQuotes ? last with { Quotes = CopyQuotes() } : last;
    }

    /// <summary>After a fit has thrown: the last good surface goes out again marked stale, and the next quote starts a cold fit.</summary>
    /// <remarks>It cannot throw, since a replay waits for the answer.</remarks>
    public void Recover(Exception failure)
    {
        string reason = $"the fit failed: {failure.Message}";
        fitted = fitted is { Status: not SurfaceStatus.Empty }
            ? fitted.WithStatus(SurfaceStatus.Stale, reason)
            : Surface.Empty(underlying, settings.Calibration.Model, Intake.Book.Time, reason);
        (memory, calibrator, fitter, last, fittedVersion) = (SalvagedMemory(), null, null, null, Intake.Version);
    }

    /// <summary>The failed calibrator's memory if it can be saved and read back, or else none: it may be what the fit failed on.</summary>
    private byte[] SalvagedMemory()
    {
        try
        {
            return NewCalibrator(SaveMemory()).SaveMemory();
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            return [];
        }
    }

    private byte[] SaveMemory() => calibrator?.SaveMemory() ?? memory;

    private SurfaceCalibrator NewCalibrator(byte[] saved)
    {
        var fresh = new SurfaceCalibrator(underlying, settings.Calibration);
        fresh.RestoreMemory(saved);
        return fresh;
    }

    private void Fit()
    {
        fitter ??= newFitter?.Invoke(underlying, settings.Calibration) ?? (calibrator ??= NewCalibrator(memory)).Fit;
        var chain = Intake.Book.Standing();
        fitted = fitter(chain, Intake.Book.Time).Checked();
        if (listedAt != (Intake.Book, Intake.Book.Listing))
            (listed, listedAt) = (ListedStrikes.Of(chain, listed), (Intake.Book, Intake.Book.Listing));
        (last, fittedVersion) = (null, Intake.Version);
    }

    private Surface Marked(Surface surface, Doubts doubts)
    {
        if (doubts == default)
            return surface;

        string?[] reasons =
        [
            doubts.Silent ? $"no new quote since {Intake.Heard.UtcDateTime:s}Z"
                : doubts.OptionsSilentSince is { } since ? $"no new option quote since {since.UtcDateTime:s}Z"
                : null,
            doubts.Incomplete ? "quotes may be missing: records left the quote topic before they were read" : null,
            doubts.AlsoOnPartition is { } other ? $"its quotes are split: some arrive on partition {other}" : null,
            surface.Reason,
        ];
        var status = surface.Status is SurfaceStatus.Empty or SurfaceStatus.Stale ? surface.Status
            : doubts.Silent || doubts.OptionsSilentSince is not null ? SurfaceStatus.Stale
            : SurfaceStatus.Degraded;
        return surface.WithStatus(status, string.Join("; ", reasons.OfType<string>()));
    }

    private List<OptionQuote> CopyQuotes()
    {
        var chain = Intake.Book.Standing();
        var quotes = new List<OptionQuote>(chain.Count);
        foreach (var expiry in chain.Expiries)
        {
            foreach (ref readonly var quote in expiry.Quotes)
            {
                if (!quote.IsWithdrawal)
                    quotes.Add(quote);
            }
        }

        return quotes;
    }

    /// <summary>What is wrong with the quotes' supply, which the fit cannot know.</summary>
    private readonly record struct Doubts(bool Silent, DateTimeOffset? OptionsSilentSince, bool Incomplete, int? AlsoOnPartition);
}
