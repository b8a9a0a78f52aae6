using StreamPricer.Math.Calibration.Memory;

namespace StreamPricer.Math.Calibration.Learning;

/// <summary>
/// All that is known of the response at one tenor: a regression of the smile's move y on the log forward's x, through the origin,
/// for each part of a <see cref="Shape"/>. Both are in deviations of x as the options implied it, so that a minute and a day are alike.
/// </summary>
internal readonly record struct TenorEvidence
{
    /// <summary>Evidence that has faded below this is none, before its products underflow.</summary>
    private const double LeastMoves = 1e-6;

    /// <summary>A larger x counts as one of this size. Returns have fat tails, and least squares would hang on a few of them.</summary>
    private const double LargeMove = 2;

    /// <summary>A miss of more deviations than this, which chance hardly gives, counts the less the larger it is.</summary>
    private const double LargeMiss = 3;

    /// <summary><see cref="Noise"/> before any is seen, as a deviation: about that of an index's closes. It counts as a move.</summary>
    private static readonly Shape PriorNoise = new(0.3, 0.08, 0.04);

    /// <summary>The sum of the moves' weights.</summary>
    public double Moves { get; private init; }

    /// <summary>The log forward less its own recent mean.</summary>
    private double Forward { get; init; }

    /// <summary>The variance that the options implied for <see cref="Forward"/>.</summary>
    private double Variance { get; init; }

    /// <summary>The smile less its own recent mean.</summary>
    private Shape Smile { get; init; }

    /// <summary>Σ x².</summary>
    private double Squares { get; init; }

    /// <summary>Σ x y.</summary>
    private Shape Products { get; init; }

    /// <summary>Σ x² × the smile's slope.</summary>
    private Shape Slopes { get; init; }

    /// <summary>Σ x² × the square of what the response of the moment missed y by.</summary>
    private Shape Misses { get; init; }

    /// <summary>With no move yet this is the prior.</summary>
    public ResponseEstimate Estimate => HasMoved
        ? ResponseEstimate.Of(Products / Squares, Noise / Moves, Slopes / Squares)
        : ResponseEstimate.Of(default, PriorNoise * PriorNoise / LeastMoves, default);

    private bool HasMoved => Moves > LeastMoves && Squares > LeastMoves * LeastMoves;

    /// <summary>The mean of x², which is 1 if the forward moves as much as the options imply.</summary>
    private double MeanSquare => HasMoved ? Squares / Moves : 1;

    /// <summary>The variance of a miss over that of x, weighted as White's estimator is: large moves bring large misses.</summary>
    private Shape Noise => (Misses / (MeanSquare * MeanSquare) + PriorNoise * PriorNoise) / (Moves + 1);

    public static TenorEvidence Read(BinaryReader reader) => new()
    {
        Moves = Guard.NotNegative(reader.ReadNumber(), "the count of moves"),
        Forward = reader.ReadNumber(),
        Variance = reader.ReadNumber(),
        Squares = Guard.NotNegative(reader.ReadNumber(), "a sum of squares"),
        Smile = Shape.Read(reader),
        Products = Shape.Read(reader),
        Slopes = Shape.Read(reader),
        Misses = Shape.Read(reader),
    };

    public void Write(BinaryWriter writer)
    {
        writer.WriteNumbers(Moves, Forward, Variance, Squares);
        foreach (var shape in (ReadOnlySpan<Shape>)[Smile, Products, Slopes, Misses])
            shape.Write(writer);
    }

    /// <summary>The same evidence, counting for a share of what it did.</summary>
    public TenorEvidence Faded(double share) => this with
    {
        Moves = share * Moves,
        Squares = share * Squares,
        Products = share * Products,
        Slopes = share * Slopes,
        Misses = share * Misses,
    };

    /// <summary>Takes in one step.</summary>
    /// <param name="step">What the expiries near this tenor did.</param>
    /// <param name="overlap">The share of the move so far that runs on into this one.</param>
    /// <param name="weight">What the move counts for, with 1 for one that overlaps no other.</param>
    public TenorEvidence After(in SmileMove step, double overlap, double weight)
    {
        var next = this with
        {
            Forward = overlap * Forward + step.Forward,
            Variance = overlap * overlap * Variance + step.Variance,
            Smile = overlap * Smile + step.Smile,
        };
        if (!(next.Variance > 0 && weight > 0))
            return next;

        double unit = double.Sqrt(next.Variance), x = next.Forward / unit;
        Shape y = next.Smile / unit, miss = y - x * Estimate.For(step.Slope);

        // No one move may decide: not a crash, a split or a wrong forward, nor a bad fit or a jump of the vols alone.
        double surprise = (miss * miss).Sum / (LargeMiss * LargeMiss * Noise.Sum * (double.Max(1, MeanSquare) + x * x));
        weight /= double.Max(1, x * x / (LargeMove * LargeMove)) * double.Max(1, surprise);
        return next with
        {
            Moves = Moves + weight,
            Squares = Squares + weight * x * x,
            Products = Products + weight * x * y,
            Slopes = Slopes + weight * x * x * step.Slope,
            Misses = Misses + weight * x * x * miss * miss,
        };
    }
}
