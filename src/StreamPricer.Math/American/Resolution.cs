using MathNet.Numerics.Integration;

namespace StreamPricer.Math.American;

/// <summary>How finely early exercise is worked out, with the tables that depend on nothing else. Time to expiry is 1.</summary>
internal sealed class Resolution
{
    public Resolution(int nodes, int boundaryPoints, int sweeps, int pricePoints, double gridSpacing)
    {
        (Nodes, Sweeps, GridSpacing) = (nodes, sweeps, gridSpacing);
        NodeRoots = [.. Enumerable.Range(1, nodes).Select(i => (1 - double.CosPi((double)i / nodes)) / 2)];
        BoundaryRule = Rule(boundaryPoints);
        PriceRule = Rule(pricePoints);
        BoundaryBasis =
        [
            .. from point in BoundaryRule
               from node in Enumerable.Range(0, nodes)
               from root in NodeRoots
               select Basis(node, root * point.RootLeft),
        ];
        PriceBasis = [.. from point in PriceRule from node in Enumerable.Range(0, nodes) select Basis(node, point.RootLeft)];
    }

    /// <summary>For surfaces.</summary>
    public static Resolution Market { get; } = new(nodes: 4, boundaryPoints: 6, sweeps: 7, pricePoints: 12, gridSpacing: 0.08);

    /// <summary>
    /// The same in single precision, which is off by up to 2e-6 of the forward and twice as quick: for whole chains.
    /// </summary>
    public static Resolution Bulk { get; } =
        new(nodes: 4, boundaryPoints: 6, sweeps: 7, pricePoints: 12, gridSpacing: 0.08) { IsSingle = true };

    /// <summary>For slopes, which only steer a search.</summary>
    public static Resolution Rough { get; } =
        new(nodes: 4, boundaryPoints: 4, sweeps: 4, pricePoints: 8, gridSpacing: 0.2) { IsSingle = true, GridReach = 2.75, GridMargin = 3 };

    /// <summary>For single prices.</summary>
    public static Resolution Fine => FineHolder.Value;

    /// <summary>How many times to expiry the boundary is solved at.</summary>
    public int Nodes { get; }

    /// <summary>How many fixed-point sweeps solve it. The count is fixed, so that prices are smooth in their inputs.</summary>
    public int Sweeps { get; }

    /// <summary>The finite-difference grid's spacing, in deviations.</summary>
    public double GridSpacing { get; }

    /// <summary>How many deviations it spans on either side of the spot.</summary>
    public double GridReach { get; private init; } = 3.75;

    /// <summary>How many nodes it keeps beyond those, since a step's own reach is never nil.</summary>
    public int GridMargin { get; private init; } = 6;

    /// <summary>Whether that grid runs in single precision.</summary>
    public bool IsSingle { get; private init; }

    /// <summary>The square roots of the nodes' times: Chebyshev's extrema, but for the one at 0, where the boundary is known.</summary>
    public double[] NodeRoots { get; }

    public Point[] BoundaryRule { get; }

    public Point[] PriceRule { get; }

    /// <summary>[point, source node, node]: the source's share in the boundary at that point of the node's integral.</summary>
    public double[] BoundaryBasis { get; }

    /// <summary>[point, source node]: the same for the price's integral.</summary>
    public double[] PriceBasis { get; }

    // Time runs as sin²θ, which takes the square roots out of both ends of the integrals.
    private static Point[] Rule(int count)
    {
        var rule = new GaussLegendreRule(0, double.Pi / 2, count);
        return [.. rule.Abscissas.Zip(rule.Weights, At)];

        static Point At(double angle, double weight) => new(double.Sin(angle), double.Cos(angle), weight * double.Sin(2 * angle));
    }

    /// <summary>Lagrange's polynomial that is 1 at one node, and 0 at the others and at 0.</summary>
    private double Basis(int node, double root) =>
        NodeRoots.Where((_, other) => other != node).Append(0)
            .Aggregate(1.0, (product, at) => product * (root - at) / (NodeRoots[node] - at));

    /// <summary>A point of a quadrature over [0, 1].</summary>
    /// <param name="RootElapsed">√t.</param>
    /// <param name="RootLeft">√(1 − t).</param>
    /// <param name="Weight">Its share of dt.</param>
    public readonly record struct Point(double RootElapsed, double RootLeft, double Weight);

    private static class FineHolder
    {
        public static readonly Resolution Value =
            new(nodes: 16, boundaryPoints: 24, sweeps: 16, pricePoints: 64, gridSpacing: 0.0125) { GridReach = 4.5 };
    }
}
