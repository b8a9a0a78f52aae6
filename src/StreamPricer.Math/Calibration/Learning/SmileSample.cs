using StreamPricer.Math.Calibration.Memory;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration.Learning;

/// <summary>
/// One expiry at five strikes, as its own quotes left it. The spot's later move is taken out of the forward and the smile,
/// so that neither a spot that leads or lags nor the spot rule can pass for a response.
/// </summary>
/// <param name="Expiry">The settlement instant.</param>
/// <param name="Time">That of its newest quote.</param>
/// <param name="Forward">The forward of its quotes.</param>
/// <param name="Slope">The derivative of vol × √years in log-moneyness.</param>
/// <param name="Points">At each of <see cref="Shape.D"/>.</param>
internal sealed record SmileSample(DateTimeOffset Expiry, DateTimeOffset Time, double Forward, Shape Slope, SmileSample.Point[] Points)
{
    /// <summary>The relative uncertainty of its vols at which an expiry counts half: about what they move by in a day.</summary>
    private const double HalfTrust = 0.03;

    /// <summary>N⁻¹(½ + d) at each of <see cref="Shape.D"/>.</summary>
    private static ReadOnlySpan<double> D1 => [-1.2815515655446004, -0.5244005127080407, 0, 0.5244005127080407, 1.2815515655446004];

    public static SmileSample Of(Slice slice)
    {
        var (table, points, slope) = (slice.Fitted.Smile.Table, new Point[Shape.Points], default(Shape));
        for (int i = 0; i < points.Length; i++)
        {
            // The strike of a delta depends on its own vol. Each round takes off about two thirds of the miss.
            var at = table.At(0);
            for (int round = 0; round < 4; round++)
            {
                double guess = double.Exp(at.LogDeviation);
                at = table.At(guess * (guess / 2 - D1[i]));
            }

            double deviation = double.Exp(at.LogDeviation);
            points[i] = new(at.LogMoneyness, deviation, ErrorAt(slice, at.LogMoneyness));
            slope += Shape.Of(i, deviation * at.Slope);
        }

        return new(slice.Expiry, slice.QuoteTime, QuotedForward(slice), slope, points);
    }

    public static SmileSample Read(BinaryReader reader) => new(
        reader.ReadInstant(),
        reader.ReadInstant(),
        reader.ReadNumber(),
        Shape.Read(reader),
        [.. Enumerable.Range(0, Shape.Points).Select(_ => new Point(reader.ReadNumber(), reader.ReadNumber(), reader.ReadNumber()))]);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Expiry);
        writer.Write(Time);
        writer.Write(Forward);
        Slope.Write(writer);
        foreach (var point in Points)
            writer.WriteNumbers(point.LogMoneyness, point.Deviation, point.Error);
    }

    /// <summary>An expiry that has lost half its life is at another tenor.</summary>
    public bool StillApplies(DateTimeOffset now) => Expiry - now > now - Time;

    /// <summary>What has happened at these strikes by a later slice of the expiry. Time's passing on the clock is no move.</summary>
    public SmileMove MoveTo(Slice later, VarianceClock clock)
    {
        double life = clock.Between(Time, Expiry), left = clock.Between(later.QuoteTime, Expiry);
        double forward = double.Log(QuotedForward(later) / Forward), rewind = double.Sqrt(life / left), doubt = 0;
        Shape smile = default;
        for (int i = 0; i < Points.Length; i++)
        {
            double k = Points[i].LogMoneyness - forward;
            smile += Shape.Of(i, rewind * double.Exp(later.Fitted.Smile.Table.At(k).LogDeviation) - Points[i].Deviation);
            doubt += Shape.Of(i, double.Hypot(Points[i].Error, ErrorAt(later, k)) / HalfTrust).Level;
        }

        double money = Points[Shape.Points / 2].Deviation;
        return new(1 / (1 + doubt * doubt), forward, money * money * double.Max(0, 1 - left / life), smile, Slope);
    }

    private static double QuotedForward(Slice slice) => slice.Forward / double.Exp(slice.Move.LogMove);

    private static double ErrorAt(Slice slice, double logMoneyness) =>
        SmileErrors.At(slice.Fitted.Errors, slice.Fitted.Smile.Table.PositionOf(logMoneyness));

    /// <param name="LogMoneyness">Of the strike.</param>
    /// <param name="Deviation">vol × √years.</param>
    /// <param name="Error">Its relative uncertainty.</param>
    internal readonly record struct Point(double LogMoneyness, double Deviation, double Error);
}
