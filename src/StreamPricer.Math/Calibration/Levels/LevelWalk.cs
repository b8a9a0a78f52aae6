using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>
/// Least squares for a few numbers at each of a row of nodes, which walk at random from zero before the first. Each node meets only its
/// neighbours, so the equations are block-tridiagonal. It is working space.
/// </summary>
internal sealed class LevelWalk(int size)
{
    private readonly List<Node> nodes = [];
    private int count;

    public void Reset(int length)
    {
        count = length;
        while (nodes.Count < length)
            nodes.Add(new(new(size), new double[size], new double[size], new double[size]));
    }

    /// <param name="node">The node, which loses its readings.</param>
    /// <param name="units">What one unit of the walk is there, for each number.</param>
    /// <param name="steps">The deviations of the steps from the node before, in those units.</param>
    public void Describe(int node, ReadOnlySpan<double> units, ReadOnlySpan<double> steps)
    {
        var (block, values, ownUnits, links) = nodes[node];
        for (int a = 0; a < size; a++)
        {
            block.Row(a).Clear();
            (values[a], ownUnits[a], links[a]) = (0, units[a], 1 / (steps[a] * steps[a]));
        }
    }

    /// <summary>Adds the reading <c>slopes · numbers = value</c>.</summary>
    public void Add(int node, ReadOnlySpan<double> slopes, double value, double precision)
    {
        var (block, values, units, _) = nodes[node];
        for (int a = 0; a < size; a++)
        {
            double weighted = precision * slopes[a] * units[a];
            values[a] += weighted * value;
            for (int b = 0; b < size; b++)
                block[a, b] += weighted * slopes[b] * units[b];
        }
    }

    public void Solve()
    {
        // Each block becomes its inverse, once the nodes before it are eliminated.
        for (int j = 0; j < count; j++)
        {
            var (block, values, _, links) = nodes[j];
            for (int a = 0; a < size; a++)
            {
                block[a, a] += links[a] + (j + 1 < count ? nodes[j + 1].Links[a] : 0);
                for (int b = 0; b < size && j > 0; b++)
                {
                    double carried = links[a] * nodes[j - 1].Block[a, b];
                    block[a, b] -= carried * links[b];
                    values[a] += carried * nodes[j - 1].Values[b];
                }
            }

            block.Invert();
        }

        Span<double> pull = stackalloc double[size], later = stackalloc double[size];
        for (int j = count - 1; j >= 0; j--)
        {
            var (block, values, units, links) = nodes[j];
            for (int a = 0; a < size; a++)
                pull[a] = values[a] + later[a];
            for (int a = 0; a < size; a++)
            {
                double walked = 0;
                for (int b = 0; b < size; b++)
                    walked += block[a, b] * pull[b];
                (values[a], later[a]) = (walked * units[a], walked * links[a]);
            }
        }
    }

    /// <summary>A node's numbers, once they are solved.</summary>
    public ReadOnlySpan<double> At(int node) => nodes[node].Values;

    private readonly record struct Node(SymmetricMatrix Block, double[] Values, double[] Units, double[] Links);
}
