namespace StreamPricer.Math.Numerics.Integration;

/// <summary>Several functions of one variable, and what is done with them panel by panel.</summary>
internal interface IPanelIntegrand
{
    /// <summary>How many functions there are.</summary>
    int Count { get; }

    /// <summary>How many neighbours share a scale, as a quantity and its derivatives do. Any left over join the last group.</summary>
    int GroupSize { get; }

    void Sample(double at, Span<double> values);

    /// <summary>Takes the next panel. Its width is negative on a walk downwards.</summary>
    void Advance(double width, ReadOnlySpan<NodeValues> values);
}

/// <summary>Walks an interval in order, in panels that are bisected until <see cref="Lobatto"/>'s nodes resolve the functions.</summary>
internal static class Panels
{
    // Integrals converge twice as fast as the interpolant that this measures, so they are left with rounding error alone.
    private const double Tolerance = 1e-10;
    private const double NarrowestShare = 1e-13;
    private const int MostPanels = 4000;

    /// <param name="integrand">Sampled only strictly between the knots, so that it may jump at them.</param>
    /// <param name="knots">The interval's start, its breaks and its end, in either direction.</param>
    /// <param name="isPiecewiseConstant">Whether one sample between two knots says it all.</param>
    /// <param name="negligible">A size below which the functions need not be resolved.</param>
    /// <exception cref="ArithmeticException">A function is not finite, or too rough to integrate.</exception>
    public static void Walk<T>(ref T integrand, ReadOnlySpan<double> knots, bool isPiecewiseConstant = false, double negligible = 0)
        where T : IPanelIntegrand
    {
        int count = integrand.Count, budget = MostPanels;
        Span<double> sample = stackalloc double[count];
        Span<NodeValues> values = stackalloc NodeValues[count];
        Span<double> pendingEnds = stackalloc double[64];
        double narrowest = NarrowestShare * double.Max(double.Abs(knots[0]), double.Abs(knots[^1]));
        for (int piece = 1; piece < knots.Length; piece++)
        {
            double from = knots[piece - 1];
            pendingEnds[0] = knots[piece];
            for (int depth = 0; depth >= 0;)
            {
                double to = pendingEnds[depth];
                if (isPiecewiseConstant)
                    SampleOnce(ref integrand, (from + to) / 2, sample, values);
                else
                    SampleNodes(ref integrand, from, to, sample, values);

                if (IsResolved(values, integrand.GroupSize, negligible) || double.Abs(to - from) <= narrowest)
                {
                    integrand.Advance(to - from, values);
                    (from, depth) = (to, depth - 1);
                }
                else
                {
                    pendingEnds[++depth] = --budget > 0
                        ? (from + to) / 2
                        : throw new ArithmeticException("The model or payoff is too rough to integrate: declare where it jumps or kinks.");
                }
            }
        }
    }

    private static void SampleOnce<T>(ref T integrand, double at, Span<double> sample, Span<NodeValues> values)
        where T : IPanelIntegrand
    {
        integrand.Sample(at, sample);
        for (int i = 0; i < sample.Length; i++)
            values[i] = sample[i];
    }

    private static void SampleNodes<T>(ref T integrand, double from, double to, Span<double> sample, Span<NodeValues> values)
        where T : IPanelIntegrand
    {
        Span<double> flat = NodeValues.Flatten(values);
        double inset = double.CopySign(4e-16 * double.Max(double.Abs(from), double.Abs(to)), to - from);
        for (int node = 0; node < Lobatto.Size; node++)
        {
            double at = node == 0 ? from + inset : node == Lobatto.Size - 1 ? to - inset : from + (to - from) * Lobatto.Node(node);
            integrand.Sample(at, sample);
            for (int i = 0; i < sample.Length; i++)
                flat[i * Lobatto.Size + node] = sample[i];
        }
    }

    private static bool IsResolved(ReadOnlySpan<NodeValues> values, int groupSize, double negligible)
    {
        bool resolved = true;
        for (int first = 0; first + groupSize <= values.Length; first += groupSize)
        {
            double norm = 0, tail = 0;
            foreach (ref readonly var function in first + 2 * groupSize > values.Length ? values[first..] : values.Slice(first, groupSize))
                (norm, tail) = (norm + function.Norm(), tail + Lobatto.Tail(function));
            if (!double.IsFinite(norm))
                throw new ArithmeticException("The model, a derivative of it, or the payoff is not finite where the expansion needs it.");
            resolved &= tail <= Tolerance * (norm / Lobatto.Size + negligible);
        }

        return resolved;
    }
}
