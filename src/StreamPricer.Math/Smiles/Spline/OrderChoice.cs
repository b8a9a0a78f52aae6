namespace StreamPricer.Math.Smiles.Spline;

/// <summary>
/// Picks the highest order, up to the one asked for, at which an expiry's expansion still behaves. The series is only
/// asymptotic: past that point a further term makes the smile harder to shape and its density ring.
/// </summary>
internal static class OrderChoice
{
    /// <summary>
    /// A vol that bends across the money by less than this share of itself, per squared deviation, is a frown, as before earnings.
    /// Order 1 cannot follow one far.
    /// </summary>
    private const double FrownBend = -0.12, FrownReach = 0.7;

    /// <summary>Order 2 needs its own term below this share of the vol.</summary>
    private const double LargestSecondTerm = 0.005;

    public static void Apply(SplineSlice slice, int highestOrder)
    {
        int before = slice.Order, order = int.Min(highestOrder, Bearable(slice, highestOrder));
        if (order == before)
            return;

        slice.SetCurve(slice.Coefficients, slice.Scale, order);
        if (!slice.Table.IsFinite)
            slice.SetCurve(slice.Coefficients, slice.Scale, before);
    }

    private static int Bearable(SplineSlice slice, int highestOrder)
    {
        var table = slice.Table;
        double reach = FrownReach * slice.Scale, money = table.At(0).LogDeviation;
        double bend = double.Exp(table.At(-reach).LogDeviation - money) + double.Exp(table.At(reach).LogDeviation - money) - 2;
        if (bend < FrownBend * FrownReach * FrownReach)
            return 0;
        return highestOrder == 2 && SplineSmile.Truncation(slice.Coefficients, slice.Scale, 1) < LargestSecondTerm ? 2 : 1;
    }
}
