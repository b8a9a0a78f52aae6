namespace StreamPricer.Math.Numerics;

/// <summary>Smooths noisy readings of a random walk along the expiries: a Kalman filter run from each end, in information form.</summary>
internal static class RandomWalk
{
    /// <summary>Fills in each node's <see cref="Node.Others"/>.</summary>
    public static void Smooth(Span<Node> nodes)
    {
        Belief carried = default;
        foreach (ref var node in nodes)
        {
            node.Others = carried.Blurred(node.StepVariance);
            carried = node.Others + node.Reading;
        }

        carried = default;
        for (int i = nodes.Length - 1; i >= 0; i--)
        {
            nodes[i].Others += carried;
            carried = (carried + nodes[i].Reading).Blurred(nodes[i].StepVariance);
        }
    }

    public struct Node
    {
        /// <summary>The variance of the walk's step from the node before.</summary>
        public double StepVariance;

        public Belief Reading;

        /// <summary>What all other nodes' readings say of this one.</summary>
        public Belief Others;
    }
}

/// <summary>A normal law in information form, so that the default knows nothing and independent evidence adds.</summary>
/// <param name="Precision">The inverse of the variance.</param>
/// <param name="Weighted">The mean times the precision.</param>
internal readonly record struct Belief(double Precision, double Weighted)
{
    public bool IsKnown => Precision > 0;

    public double Mean => Weighted / Precision;

    public double Variance => 1 / Precision;

    public static Belief operator +(Belief left, Belief right) => new(left.Precision + right.Precision, left.Weighted + right.Weighted);

    public static Belief Of(double mean, double error) => new(1 / (error * error), mean / (error * error));

    /// <summary>The same mean, with more variance.</summary>
    public Belief Blurred(double variance)
    {
        double kept = 1 / (1 + Precision * variance);
        return new(Precision * kept, Weighted * kept);
    }

    public Belief Shifted(double by) => new(Precision, Weighted + Precision * by);
}
