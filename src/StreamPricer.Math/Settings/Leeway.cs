namespace StreamPricer.Math.Calibration;

/// <summary>
/// The one rule for what a warm fit redoes: a result stands while redoing it would move no price by more than this. Every step takes
/// its bound from here, and a test holds them all together to it.
/// </summary>
/// <param name="Spreads">How far a price may lie from that of redoing everything, in its quote's spread.</param>
internal readonly record struct Leeway(double Spreads)
{
    /// <summary>
    /// Restated quotes are many times wider than the market's, so bounds that are taken from them must be that much smaller.
    /// </summary>
    private const double ShareWhileRestated = 0.02;

    public static Leeway Usual => new(0.1);

    /// <summary>No shortcut at all, which is what tests hold the usual one to.</summary>
    public static Leeway None => new(0);

    public bool IsNone => Spreads == 0;

    /// <summary>This over the usual one, for the bounds that are not in spreads.</summary>
    public double Share => Spreads / Usual.Spreads;

    /// <summary>For old quotes that have not been carried to the latest level.</summary>
    public double ForLevel => 0.3 * Spreads;

    /// <summary>
    /// For a forward or a spot that is not the latest, in the tightest spread. The smile is fitted on it, and makes up most of it.
    /// </summary>
    public double ForForward => 4 * Spreads;

    public Leeway At(double blur) => blur > 0 ? new(ShareWhileRestated * Spreads) : this;

    /// <summary>
    /// Whether n quotes whose sides have moved by some spreads in all are not worth a fit. Each has the less say, the more there are.
    /// </summary>
    public bool Absorbs(double spreadsMoved, int quotes) => spreadsMoved < 0.625 * Spreads * double.Sqrt(quotes);
}
