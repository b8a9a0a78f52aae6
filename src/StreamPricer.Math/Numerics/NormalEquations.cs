namespace StreamPricer.Math.Numerics;

/// <summary>Linear least squares in a handful of unknowns, on the stack.</summary>
/// <param name="storage">Zeros, <c>size × (size + 1)</c> of them.</param>
/// <param name="size">How many unknowns there are.</param>
internal readonly ref struct NormalEquations(Span<double> storage, int size)
{
    private readonly Span<double> cells = storage;

    /// <summary>Adds the reading <c>slopes · unknowns = value</c>.</summary>
    public void Add(scoped ReadOnlySpan<double> slopes, double value, double precision)
    {
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
                At(row, column) += precision * slopes[row] * slopes[column];
            At(row, size) += precision * slopes[row] * value;
        }
    }

    /// <summary>Solves by elimination, which uses the equations up.</summary>
    /// <returns>The variance of the last unknown.</returns>
    public double Solve(scoped Span<double> unknowns)
    {
        for (int pivot = 0; pivot < size; pivot++)
        {
            for (int row = pivot + 1; row < size; row++)
            {
                double factor = At(row, pivot) / At(pivot, pivot);
                for (int column = pivot; column <= size; column++)
                    At(row, column) -= factor * At(pivot, column);
            }
        }

        for (int row = size - 1; row >= 0; row--)
        {
            double rest = At(row, size);
            for (int column = row + 1; column < size; column++)
                rest -= At(row, column) * unknowns[column];
            unknowns[row] = rest / At(row, row);
        }

        return 1 / At(size - 1, size - 1);
    }

    private ref double At(int row, int column) => ref cells[row * (size + 1) + column];
}
