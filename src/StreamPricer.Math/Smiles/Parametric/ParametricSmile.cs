using static StreamPricer.Math.Smiles.SmileGrid;

namespace StreamPricer.Math.Smiles.Parametric;

/// <summary>
/// A formula's values over the quoted strikes, with the usual tails beyond: an expansion is no guide to the far wings.
/// The table also stops short of wherever the formula's vol collapses.
/// </summary>
internal sealed class ParametricSmile : Smile
{
    private const string RangeName = "quotedLogMoneyness";

    // The table covers this many deviations either side of the money, even where the quotes do not.
    private const double LeastReach = 3;

    // A vol below this share of the one at the money is an expansion on its way through zero.
    private const double LeastShare = 0.1;

    private readonly double low, high;

    private ParametricSmile(SmileFormula formula, double low, double high, SmileTable table)
        : base(table) => (Formula, this.low, this.high) = (formula, low, high);

    public SmileFormula Formula { get; }

    public override int? Order => Formula.Order;

    public override SmileParameters Parameters => Formula.Parameters.Add(RangeName, [low, high]);

    /// <summary>The last term's root mean square at the money and one deviation either side.</summary>
    public override double? RelativeTruncation => Order is null
        ? null
        : double.Sqrt(Enumerable.Range(-1, 3).Average(side => double.Pow(Formula.LastTerm(side * Table.Scale), 2))) / Table.Scale;

    /// <returns>Null if the formula has no positive vol around the money.</returns>
    public static ParametricSmile? Of(SmileFormula formula, double low, double high)
    {
        double scale = formula.Deviation(0);
        if (!(scale > 0 && double.IsFinite(scale)))
            return null;

        Span<double> nodes = stackalloc double[Nodes];
        int CellOf(double z) =>
            int.Clamp((int)(MoneyPosition + double.Asinh(double.Clamp(z, -formula.Reach, formula.Reach)) / Step), 0, Cells - 1);
        int first = Fill(nodes, formula, scale, FirstCallNode - 1, CellOf(double.Min(low / scale, -LeastReach)));
        int last = Fill(nodes, formula, scale, FirstCallNode, CellOf(double.Max(high / scale, LeastReach)) + StencilWidth - 1);
        int lastCell = last - (StencilWidth - 1);
        return first > MoneyPosition || lastCell + 1 < MoneyPosition
            ? null
            : new(formula, low, high, new SmileTable(first, lastCell).Load(scale, nodes));
    }

    public static ParametricSmile Read(SmileFormula formula, SmileParameters parameters)
    {
        double[] range = parameters.List(RangeName, 2);
        return Of(formula, range[0], range[1]) ?? throw new FormatException("the parameters give no positive vol around the money");
    }

    /// <summary>A node's log-moneyness, or that of the nearest one which the table reads.</summary>
    public double LogMoneynessOf(int node) =>
        Table.Scale * double.Sinh(NodeU(int.Clamp(node, Table.FirstCell, Table.LastCell + StencilWidth - 1)));

    protected override double[] ComputeForwardResponse() =>
        [.. Enumerable.Range(0, Nodes).Select(node => Formula.ForwardResponse(LogMoneynessOf(node)))];

    /// <summary>Fills the nodes outwards from the money, for as long as the formula holds, and repeats the last value beyond.</summary>
    /// <returns>The last node with the formula's own value.</returns>
    private static int Fill(Span<double> nodes, SmileFormula formula, double scale, int from, int to)
    {
        int direction = to < from ? -1 : 1, node = from;
        for (; node != to + direction; node += direction)
        {
            double deviation = formula.Deviation(scale * double.Sinh(NodeU(node)));
            if (!(deviation > LeastShare * scale && deviation < scale / (LeastShare * LeastShare)))
                break;
            nodes[node] = double.Log(deviation);
        }

        (direction < 0 ? nodes[..(node + 1)] : nodes[node..]).Fill(nodes[node - direction]);
        return node - direction;
    }
}
