using System.Numerics.Tensors;

namespace StreamPricer.Math.Numerics;

/// <summary>A small dense covariance or precision matrix, of zeros at first.</summary>
internal sealed class SymmetricMatrix(int size)
{
    private readonly double[] cells = new double[size * size];

    public int Size => size;

    public ref double this[int row, int column] => ref cells[row * size + column];

    public Span<double> Row(int row) => cells.AsSpan(row * size, size);

    /// <summary>Adds <c>weight × v vᵀ</c>, for a vector that is zero but at some places.</summary>
    public void AddOuter(ReadOnlySpan<int> places, ReadOnlySpan<double> values, double weight)
    {
        for (int i = 0; i < places.Length; i++)
        {
            var row = Row(places[i]);
            for (int j = 0; j < places.Length; j++)
                row[places[j]] += weight * values[i] * values[j];
        }
    }

    public double[] Times(ReadOnlySpan<double> vector)
    {
        double[] product = new double[size];
        for (int row = 0; row < size; row++)
            product[row] = TensorPrimitives.Dot(Row(row), vector);
        return product;
    }

    /// <summary>Becomes its inverse, by Gauss-Jordan elimination.</summary>
    /// <returns>The logarithm of the determinant that it had; not finite unless it was positive definite.</returns>
    public double Invert()
    {
        double logDeterminant = 0;
        for (int pivot = 0; pivot < size; pivot++)
        {
            var source = Row(pivot);
            double value = source[pivot];
            (logDeterminant, source[pivot]) = (logDeterminant + double.Log(value), 1);
            TensorPrimitives.Multiply(source, 1 / value, source);
            for (int row = 0; row < size; row++)
            {
                var target = Row(row);
                double factor = target[pivot];
                if (row == pivot || factor == 0)
                    continue;
                target[pivot] = 0;
                Rows.Add(target, source, -factor);
            }
        }

        return logDeterminant;
    }
}
