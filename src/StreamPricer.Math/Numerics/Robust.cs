namespace StreamPricer.Math.Numerics;

/// <summary>Statistics that a few wild values do not move.</summary>
internal static class Robust
{
    /// <summary>The middle value, which leaves the values sorted.</summary>
    public static double Median(Span<double> values)
    {
        values.Sort();
        return values[values.Length / 2] / 2 + values[(values.Length - 1) / 2] / 2;
    }
}
