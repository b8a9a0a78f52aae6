using StreamPricer.Math.Smiles;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Surfaces;

/// <summary>One listed expiry of a <see cref="Surface"/>. <see cref="Surface.At"/> evaluates it.</summary>
public sealed class Slice
{
    internal Slice(DateTimeOffset time, DateTimeOffset expiry, FittedSmile fitted, SpotMove move, SmileTable table) =>
        (Expiry, Years, Fitted, Move, Table) = (expiry, DayCount.Years(time, expiry), fitted, move, table);

    /// <summary>The settlement instant.</summary>
    public DateTimeOffset Expiry { get; }

    /// <summary>Actual/365 from the surface's time.</summary>
    public double Years { get; }

    /// <summary>The forward.</summary>
    public double Forward { get; internal init; }

    /// <summary>The discount factor.</summary>
    public double Discount { get; internal init; }

    /// <summary>
    /// The continuous yield to this expiry that is left after the cash dividends: a borrow fee, or an index's even stream.
    /// Null where the quotes cannot tell, and where each expiry has its own future.
    /// </summary>
    public double? Borrow { get; internal init; }

    /// <summary>The implied vol at the forward.</summary>
    public double AtmVol => double.Exp(Table.At(0).LogDeviation) / double.Sqrt(Years);

    /// <summary>Ok, or degraded.</summary>
    public SurfaceStatus Status => Reason is null ? SurfaceStatus.Ok : SurfaceStatus.Degraded;

    /// <summary>Why the slice is degraded.</summary>
    public string? Reason { get; internal init; }

    /// <summary>How well its quotes were matched.</summary>
    public FitQuality Fit { get; internal init; }

    /// <summary>The order of the model's expansion, if it is one.</summary>
    public int? Order => Fitted.Smile.Order;

    /// <summary>An estimate, in vol, of the gap near the money between the expansion and the exact model behind it.</summary>
    public double? TruncationError => Fitted.Smile.RelativeTruncation * AtmVol;

    /// <summary>The lowest strike at which quotes pin the vol.</summary>
    public double LowestStrike => Fitted.LowestStrike;

    /// <summary>The highest strike at which quotes pin the vol.</summary>
    public double HighestStrike => Fitted.HighestStrike;

    /// <summary>The quotes that were left out of the fit.</summary>
    public IReadOnlyList<Outlier> Outliers => BeforeSplit is null ? Fitted.Outliers : [.. Fitted.Outliers, .. BeforeSplit];

    /// <summary>The time of the expiry's newest quote.</summary>
    public DateTimeOffset QuoteTime { get; internal init; }

    /// <summary>The spot with which the early-exercise premium was taken out, if the quotes were American.</summary>
    internal double? ExerciseSpot { get; init; }

    /// <summary>Quotes of contracts from before a split, which never reached the fit.</summary>
    internal IReadOnlyList<Outlier>? BeforeSplit { get; init; }

    internal FittedSmile Fitted { get; }

    internal SpotMove Move { get; }

    /// <summary>The fitted smile after <see cref="Move"/>.</summary>
    internal SmileTable Table { get; }

    /// <summary>Whether nothing but the passing of time has changed since a slice from the same calibrator.</summary>
    public bool HasValuesOf(Slice earlier) =>
        ReferenceEquals(Fitted, earlier.Fitted) && Move == earlier.Move && Forward == earlier.Forward && Discount == earlier.Discount;

    /// <summary>The same prices at a later time.</summary>
    internal Slice At(DateTimeOffset time) => new(time, Expiry, Fitted, Move, Table)
    {
        Forward = Forward,
        Discount = Discount,
        Borrow = Borrow,
        Reason = Reason,
        Fit = Fit,
        QuoteTime = QuoteTime,
        ExerciseSpot = ExerciseSpot,
    };
}
