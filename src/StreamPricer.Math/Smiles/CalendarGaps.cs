using StreamPricer.Math.Numerics;
using static StreamPricer.Math.Smiles.SmileGrid;

namespace StreamPricer.Math.Smiles;

/// <summary>
/// A later smile's log deviation less an earlier one's, at even steps in the finer one's u. The penalty, the scan and the next
/// fit all ask about the same pair, so the answer is kept until either table changes.
/// </summary>
/// <param name="perCell">How many points there are to a cell.</param>
internal sealed class CalendarGaps(int perCell)
{
    /// <summary>Room for the points of any pair of smiles, at one a cell.</summary>
    public const int MaxPointsAtOneACell = 256;

    private double[] gaps = [];
    private int count;
    private double firstU, stepU, centre, scale;
    private (SmileTable? Earlier, long EarlierLoads, SmileTable? Later, long LaterLoads) measured;

    public ReadOnlySpan<double> Values => gaps.AsSpan(0, count);

    /// <summary>
    /// Lays points on the finer smile's grid, carried on outwards until both smiles are in their tails.
    /// Smiles whose scales differ by more than 1e4 get wider steps, so as to fit.
    /// </summary>
    /// <returns>How many there are, the first one's u, and the step in u.</returns>
    public static (int Count, double FirstU, double StepU) Points(
        SmileTable earlier, SmileTable later, int perCell, Span<double> logMoneyness)
    {
        var fine = earlier.Scale <= later.Scale ? earlier : later;
        double low = PositionU(fine.PositionOf(double.Min(earlier.Low.Edge, later.Low.Edge)));
        double high = PositionU(fine.PositionOf(double.Max(earlier.High.Edge, later.High.Edge)));
        double step = double.Max(Step / perCell, (high - low) / (logMoneyness.Length - 2));
        int count = int.Clamp((int)double.Ceiling((high - low) / step) + 1, 3, logMoneyness.Length);

        double growth = double.Exp(step), rising = double.Exp(low) * fine.Scale / 2, falling = double.Exp(-low) * fine.Scale / 2;
        double decay = 1 / growth, centre = fine.Centre;
        for (int i = 0; i < count; i++, rising *= growth, falling *= decay)
            logMoneyness[i] = centre + (rising - falling);
        return (count, low, step);
    }

    public double UAt(int index) => firstU + index * stepU;

    public double LogMoneynessAt(int index) => centre + scale * double.Sinh(UAt(index));

    public CalendarGaps Between(SmileTable earlier, SmileTable later)
    {
        if (measured == (earlier, earlier.Loads, later, later.Loads))
            return this;

        var (fine, coarse, sign) = earlier.Scale <= later.Scale ? (earlier, later, 1.0) : (later, earlier, -1.0);
        Span<double> points = stackalloc double[MaxPointsAtOneACell * perCell];
        (count, firstU, stepU) = Points(earlier, later, perCell, points);
        (centre, scale, measured) = (fine.Centre, fine.Scale, (earlier, earlier.Loads, later, later.Loads));

        // The points lie evenly on the finer grid, so only the other needs to look for them.
        Span<double> onFine = stackalloc double[count], values = Buffers.Take(ref gaps, count);
        for (int i = 0; i < onFine.Length; i++)
            onFine[i] = MoneyPosition + UAt(i) * (1 / Step);
        fine.LogDeviations(points[..count], onFine, onFine);
        coarse.LogDeviations(points[..count], values);
        for (int i = 0; i < onFine.Length; i++)
            values[i] = sign * (values[i] - onFine[i]);
        return this;
    }
}
