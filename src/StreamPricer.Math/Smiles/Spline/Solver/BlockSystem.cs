using System.Numerics.Tensors;
using static StreamPricer.Math.Smiles.Spline.CoefficientRows;
using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Smiles.Spline.Solver;

/// <summary>The normal equations of a run of expiries. Each meets only its neighbours, so they are block-tridiagonal.</summary>
internal sealed class BlockSystem
{
    private const int Stride = 2 * BlockLength + Size;

    private double[] data = [];
    private int count;

    /// <summary>Clears the blocks between expiries. Their own blocks and gradients are to be written whole.</summary>
    public void Reset(int expiries)
    {
        count = expiries;
        if (data.Length < count * Stride)
            data = new double[count * Stride];
        for (int i = 1; i < count; i++)
            WithEarlier(i).Clear();
    }

    public Span<double> Own(int index) => data.AsSpan(index * Stride, BlockLength);

    /// <summary>The block whose rows are the expiry before's coefficients, and whose columns are this one's.</summary>
    public Span<double> WithEarlier(int index) => data.AsSpan(index * Stride + BlockLength, BlockLength);

    /// <summary>Half the cost's gradient; after <see cref="Solve"/>, the Gauss-Newton step, negated.</summary>
    public Span<double> Gradient(int index) => data.AsSpan(index * Stride + 2 * BlockLength, Size);

    /// <summary>Block Cholesky, forwards and back.</summary>
    /// <returns>The fall in cost that the full step promises, or NaN if the equations are singular.</returns>
    public double Solve()
    {
        double promised = 0;
        for (int i = 0; i < count; i++)
        {
            if (i > 0)
            {
                SolveTransposed(Own(i - 1), WithEarlier(i));
                AddProduct(Own(i), WithEarlier(i), WithEarlier(i), Size, -1);
                Accumulate(Gradient(i), Gradient(i - 1), 1, WithEarlier(i), Size, -1);
            }

            if (!Factor(Own(i)))
                return double.NaN;
            SolveForward(Own(i), Gradient(i));
            promised += TensorPrimitives.SumOfSquares<double>(Gradient(i));
        }

        for (int i = count - 1; i >= 0; i--)
        {
            for (int row = 0; i + 1 < count && row < Size; row++)
                Gradient(i)[row] -= TensorPrimitives.Dot<double>(WithEarlier(i + 1).Slice(row * Size, Size), Gradient(i + 1));
            SolveBackward(Own(i), Gradient(i));
        }

        return promised;
    }
}
