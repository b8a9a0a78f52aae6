namespace StreamPricer.Math.Numerics.Integration;

/// <summary>
/// Gauss-Lobatto collocation on [0, 1]. It gives the running integral at every node, which iterated integrals need,
/// and an iterated integral over the whole interval has the rule's full order, 2 <see cref="Size"/> - 2.
/// </summary>
internal static class Lobatto
{
    public const int Size = 16;

    private const int Degree = Size - 1;

    private static readonly double[] Abscissas = [.. Enumerable.Range(0, Size).Select(Abscissa)];

    // Row n turns values at the nodes into the coefficient of the Legendre polynomial P_n.
    private static readonly NodeValues[] ToLegendre = Matrix(LegendreWeight);

    // Row j holds the running integral, at each node, of the polynomial that is 1 at node j and 0 at the others.
    private static readonly NodeValues[] Running = Matrix(RunningWeight);

    public static double Node(int index) => (1 + Abscissas[index]) / 2;

    /// <summary>The mean of a function over the interval.</summary>
    public static double Mean(in NodeValues values) => (ToLegendre[0] * values).Sum();

    /// <summary>The size of the highest modes: how far the nodes are from resolving the function.</summary>
    public static double Tail(in NodeValues values) =>
        double.Abs((ToLegendre[Degree] * values).Sum()) + double.Abs((ToLegendre[Degree - 1] * values).Sum());

    /// <summary>Adds the integral over an interval of some width to <paramref name="total"/>.</summary>
    /// <returns>What the total is at each node on the way.</returns>
    public static NodeValues Accumulate(in NodeValues values, double width, ref double total)
    {
        NodeValues sum = 0;
        for (int j = 0; j < Size; j++)
            sum += Running[j] * values[j];
        sum = total + width * sum;
        total = sum[Degree];
        return sum;
    }

    private static NodeValues[] Matrix(Func<int, int, double> entry)
    {
        var rows = new NodeValues[Size];
        for (int at = 0; at < Size * Size; at++)
            NodeValues.Flatten(rows)[at] = entry(at / Size, at % Size);
        return rows;
    }

    /// <summary>A root of (1 - x²) P'(x) on [-1, 1], by Newton's method from the Chebyshev point.</summary>
    private static double Abscissa(int index)
    {
        double x = -double.CosPi((double)index / Degree);
        for (int step = 0; step < 20; step++)
            x -= (x * Legendre(Degree, x) - Legendre(Degree - 1, x)) / (Size * Legendre(Degree, x));
        return x;
    }

    private static double LegendreWeight(int n, int node) =>
        (n == Degree ? Degree : 2 * n + 1) * Legendre(n, Abscissas[node])
        / (Size * Degree * double.Pow(Legendre(Degree, Abscissas[node]), 2));

    private static double RunningWeight(int source, int target)
    {
        double x = Abscissas[target], sum = ToLegendre[0][source] * (x + 1);
        for (int n = 1; n < Size; n++)
            sum += ToLegendre[n][source] * (Legendre(n + 1, x) - Legendre(n - 1, x)) / (2 * n + 1);
        return sum / 2;
    }

    private static double Legendre(int degree, double x)
    {
        double previous = 0, current = 1;
        for (int n = 0; n < degree; n++)
            (previous, current) = (current, ((2 * n + 1) * x * current - n * previous) / (n + 1));
        return current;
    }
}
