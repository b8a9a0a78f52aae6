using MathNet.Numerics.Integration;
using static StreamPricer.Math.Smiles.SmileGrid;

namespace StreamPricer.Math.Smiles.Spline;

/// <summary>
/// The quintic B-splines in u that make up a log local vol, tabulated once for every expiry. Each node of
/// <see cref="SmileGrid"/> owns the stretch from it towards the money, up to the next node, with three Gauss points on it.
/// </summary>
internal static class SplineBasis
{
    public const int Size = 24;

    /// <summary>The knot interval around the money, which is also the first B-spline that is not zero there.</summary>
    public const int MoneyInterval = 10;

    public const int GaussPoints = 3;

    /// <summary>A node's points: its Gauss points, then itself.</summary>
    public const int Points = GaussPoints + 1;

    /// <summary>How many B-splines can be non-zero on one node's stretch.</summary>
    public const int Window = Degree + 2;

    public const int Degree = 5;

    /// <summary>
    /// In u, with five more on either side than bound the intervals. The money lies in one wide interval: the density at
    /// order 2 holds the curve's sixth derivative there, and a knot nearby would put a spike in it.
    /// </summary>
    private static readonly double[] Knots =
    [
        -7.8, -7.1, -6.4, -5.7, -5, -4.3, -3.6, -3.1, -2.7, -2.35, -2, -1.7, -1.4, -1.1, -0.8, -0.5,
        0.5, 0.8, 1.1, 1.4, 1.7, 2, 2.35, 2.8, 3.5, 4.2, 4.9, 5.6, 6.3, 7,
    ];

    /// <summary>Each B-spline's Greville point: with these as coefficients, the spline is u itself.</summary>
    public static readonly double[] Centres = [.. Enumerable.Range(1, Size).Select(first => Knots.Skip(first).Take(Degree).Average())];

    /// <summary>The first B-spline of each node's window.</summary>
    public static readonly int[] WindowStarts = new int[Nodes];

    /// <summary>[point, B-spline of the window, node]: values, and derivatives in z = sinh u.</summary>
    public static readonly double[] Values = new double[Points * Window * Nodes], Slopes = new double[Points * Window * Nodes];

    /// <summary>[Gauss point, node]: the signed weight in z.</summary>
    public static readonly double[] Weights = new double[GaussPoints * Nodes];

    /// <summary>z at each node.</summary>
    public static readonly double[] NodeOffsets = new double[Nodes];

    /// <summary>Each B-spline's value and two derivatives at the money, where u and z agree to second order.</summary>
    public static readonly double[] AtMoney = All(0, 0), SlopeAtMoney = All(0, 1), CurvatureAtMoney = All(0, 2);

    static SplineBasis()
    {
        var rule = new GaussLegendreRule(0, 1, GaussPoints);
        for (int node = 0; node < Nodes; node++)
        {
            double outer = NodeU(node);
            double inner = double.CopySign(double.Max(0, double.Abs(outer) - Step), outer);
            int start = WindowStarts[node] = int.Min(IntervalOf(double.Min(inner, outer)), Size - Window);
            NodeOffsets[node] = double.Sinh(outer);
            for (int point = 0; point < Points; point++)
            {
                double u = point < GaussPoints ? inner + (outer - inner) * rule.GetAbscissa(point) : outer;
                if (point < GaussPoints)
                    Weights[point * Nodes + node] = (outer - inner) * rule.GetWeight(point) * double.Cosh(u);
                var (values, slopes) = (All(u, 0), All(u, 1));
                for (int m = 0; m < Window; m++)
                {
                    Values[(point * Window + m) * Nodes + node] = values[start + m];
                    Slopes[(point * Window + m) * Nodes + node] = slopes[start + m] / double.Cosh(u);
                }
            }
        }
    }

    /// <summary>A derivative in u of every B-spline. Past the outer knots the outer pieces go on.</summary>
    public static double[] All(double u, int derivative)
    {
        int interval = IntervalOf(u);

        // Cox-de Boor. Each derivative swaps one raise of the degree for a difference.
        var all = new double[Size + 1];
        all[interval + Degree] = 1;
        for (int degree = 1; degree <= Degree; degree++)
        {
            bool isDifference = degree > Degree - derivative;
            for (int i = interval + Degree - degree; i <= interval + Degree; i++)
            {
                double left = all[i] / (Knots[i + degree] - Knots[i]), right = all[i + 1] / (Knots[i + degree + 1] - Knots[i + 1]);
                all[i] = isDifference ? degree * (left - right) : (u - Knots[i]) * left + (Knots[i + degree + 1] - u) * right;
            }
        }

        return all[..Size];
    }

    private static int IntervalOf(double u)
    {
        int interval = 0;
        while (interval < Size - Degree - 1 && u >= Knots[interval + Degree + 1])
            interval++;
        return interval;
    }
}
