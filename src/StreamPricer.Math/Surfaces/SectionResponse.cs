namespace StreamPricer.Math.Surfaces;

/// <summary>A <see cref="VolResponse"/> along the smile of one expiry.</summary>
internal sealed class SectionResponse(VolResponse response, TimeBlend blend, double years)
{
    private readonly TenorResponse tenor = response.At(years);

    /// <summary>The derivative of the log vol in the log forward, at a fixed strike.</summary>
    public double At(double logMoneyness)
    {
        if (tenor == default)
            return 0;
        var point = blend.At(logMoneyness);
        double deviation = double.Sqrt(point.Variance);
        return tenor.At(logMoneyness, deviation, point.Slope / (2 * deviation)) / deviation;
    }
}
