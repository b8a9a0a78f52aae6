namespace StreamPricer.Math.Calibration.Learning;

/// <summary>What an expiry, or the mean of several, did between two samples.</summary>
/// <param name="Weight">How well quotes back it: 1 for one well-quoted expiry.</param>
/// <param name="Forward">The rise of the log forward.</param>
/// <param name="Variance">The variance that the options implied for that rise.</param>
/// <param name="Smile">The rise of vol × √years at fixed strikes.</param>
/// <param name="Slope">The smile's slope in log-moneyness at the start.</param>
internal readonly record struct SmileMove(double Weight, double Forward, double Variance, Shape Smile, Shape Slope)
{
    public bool IsFinite => double.IsFinite(Weight + Forward + Variance + Smile.Sum + Slope.Sum);

    /// <summary>The weighted mean with another, of whose weight only a share counts.</summary>
    public SmileMove With(in SmileMove other, double share)
    {
        double weight = Weight + share * other.Weight;
        if (weight == Weight)
            return this;
        double theirs = 1 - Weight / weight;
        return new(
            weight,
            double.Lerp(Forward, other.Forward, theirs),
            double.Lerp(Variance, other.Variance, theirs),
            Smile + theirs * (other.Smile - Smile),
            Slope + theirs * (other.Slope - Slope));
    }
}
