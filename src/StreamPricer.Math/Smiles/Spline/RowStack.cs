using System.Runtime.CompilerServices;
using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Smiles.Spline;

/// <summary>Terms of a least-squares problem in one expiry's coefficients, gathered for the normal equations.</summary>
internal sealed class RowStack
{
    private readonly double[] nodePulls = new double[SmileGrid.Nodes];
    private double[] rows = new double[128 * Size], jacobian = [];
    private bool hasPulls;

    public int Count { get; private set; }

    /// <summary>Each is the gradient of one residual.</summary>
    public ReadOnlySpan<double> Rows => rows.AsSpan(0, Count * Size);

    /// <param name="nodeJacobian">[node, coefficient] of the expiry, through which node weights become rows.</param>
    public RowStack Reset(double[] nodeJacobian)
    {
        if (hasPulls)
            Array.Clear(nodePulls);
        (Count, hasPulls, jacobian) = (0, false, nodeJacobian);
        return this;
    }

    /// <summary>Adds the cost (root × residual)², where the residual has these node weights.</summary>
    public void Add(in NodeWeights weights, double root, double residual)
    {
        AddPull(weights, root * root * residual);
        AddStiffness(weights, root);
    }

    /// <summary>The same for a residual that is the difference of two quantities.</summary>
    public void AddDifference(in NodeWeights plus, in NodeWeights minus, double root, double residual)
    {
        Add(plus, root, residual);
        AddPull(minus, -root * root * residual);
        AddToLastRow(minus, -root);
    }

    /// <summary>Adds a term's share of the gradient alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddPull(in NodeWeights weights, double pull)
    {
        weights.AddTo(nodePulls.AsSpan(weights.Cell), pull);
        hasPulls = true;
    }

    /// <summary>The same for many terms in one cell, from their pulls summed by power of the fraction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddPulls(int cell, ReadOnlySpan<double> byPower)
    {
        NodeWeights.AddByPower(nodePulls.AsSpan(cell), byPower);
        hasPulls = true;
    }

    /// <summary>Adds a term's share of the curvature alone.</summary>
    public void AddStiffness(in NodeWeights weights, double root)
    {
        if (Count * Size == rows.Length)
            Array.Resize(ref rows, 2 * rows.Length);
        rows.AsSpan(Count++ * Size, Size).Clear();
        AddToLastRow(weights, root);
    }

    public void AddTo(Span<double> block, Span<double> gradient)
    {
        CoefficientRows.AddProduct(block, rows, rows, Count);
        if (hasPulls)
            CoefficientRows.Accumulate(gradient, nodePulls, 1, jacobian, SmileGrid.Nodes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddToLastRow(in NodeWeights weights, double root)
    {
        InlineArray8<double> expanded = default;
        weights.AddTo(expanded, root);
        var row = rows.AsSpan((Count - 1) * Size, Size);
        CoefficientRows.Accumulate(row, expanded, 1, jacobian.AsSpan(weights.Cell * Size), SmileGrid.StencilWidth);
    }
}
