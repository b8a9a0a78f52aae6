namespace StreamPricer.Math.Carry;

/// <summary>
/// The zero rate and the even yield of each expiry, as the search of a whole chain found them. Ticks are followed from there.
/// </summary>
/// <param name="points">By rising expiry.</param>
/// <param name="spot">The spot that goes with them, over the quoted one if there is one.</param>
internal sealed class CarryGuess((DateTimeOffset Expiry, double Rate, double Borrow)[] points, double? spot)
{
    public static CarryGuess None { get; } = new([], null);

    public double? Spot => spot;

    public bool IsKnown => points.Length > 0;

    /// <summary>Those of the first expiry that is no earlier, or else of the last. Nil if none is known.</summary>
    public (double Rate, double Borrow) At(DateTimeOffset expiry)
    {
        for (int i = 0; i < points.Length; i++)
        {
            if (points[i].Expiry >= expiry || i == points.Length - 1)
                return (points[i].Rate, points[i].Borrow);
        }

        return default;
    }
}
