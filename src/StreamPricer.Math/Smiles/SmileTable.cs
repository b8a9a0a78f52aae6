using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Simd;
using static StreamPricer.Math.Smiles.SmileGrid;

namespace StreamPricer.Math.Smiles;

/// <summary>
/// A model's ln(vol × √years) at the nodes of <see cref="SmileGrid"/>, read at any log-moneyness: by a quintic in each
/// cell, and by a <see cref="Tail"/> on either side. Only a fitter's own working table is ever loaded twice.
/// </summary>
internal sealed class SmileTable
{
    private readonly double[] data;

    /// <param name="firstCell">The first cell in use, for a model that holds only near its quotes.</param>
    /// <param name="lastCell">The last.</param>
    public SmileTable(int firstCell = 0, int lastCell = Cells - 1)
        : this(new double[Nodes + Powers * Cells], firstCell, lastCell)
    {
    }

    private SmileTable(double[] data, int firstCell, int lastCell) => (this.data, FirstCell, LastCell) = (data, firstCell, lastCell);

    /// <summary>The grid's unit of log-moneyness: about the at-the-money deviation.</summary>
    public double Scale { get; private set; }

    /// <summary>The log-moneyness of u = 0. It leaves 0 only when the forward moves under a fixed smile.</summary>
    public double Centre { get; private set; }

    /// <summary>How many times it has been loaded, which tells whether what was worked out from it still holds.</summary>
    public long Loads { get; private set; }

    public int FirstCell { get; }

    public int LastCell { get; }

    public Tail Low { get; private set; }

    public Tail High { get; private set; }

    public ReadOnlySpan<double> NodeValues => data.AsSpan(0, Nodes);

    /// <summary>Whether every node that the cells in use read has a value.</summary>
    public bool IsFinite => double.IsFinite(System.Numerics.Tensors.TensorPrimitives.Sum(NodeValues[FirstCell..(LastCell + StencilWidth)]));

    /// <summary>[power, cell].</summary>
    public ReadOnlySpan<double> Polynomials => data.AsSpan(Nodes);

    public SmileTable Load(double scale, ReadOnlySpan<double> nodeValues, double centre = 0)
    {
        Loads++;
        nodeValues.CopyTo(data.AsSpan(0, Nodes));
        Lanes.Run(new PolynomialKernel(NodeValues, data.AsSpan(Nodes)), Cells);
        return Place(scale, centre);
    }

    public SmileTable Copy() => new([.. data], FirstCell, LastCell) { Scale = Scale, Centre = Centre, Low = Low, High = High };

    /// <summary>The same vols at the same strikes, after the log forward has risen by <paramref name="move"/>.</summary>
    public SmileTable AtFixedStrikes(double move) => new(data, FirstCell, LastCell)
    {
        Scale = Scale,
        Centre = Centre - move,
        Low = Low with { Edge = Low.Edge - move },
        High = High with { Edge = High.Edge - move },
    };

    /// <summary>A log-moneyness in cells from the grid's low edge.</summary>
    public double PositionOf(double logMoneyness) => PositionOf<Scalar>(logMoneyness, Centre, 1 / Scale).Value;

    public double LogMoneynessAt(double position) => Centre + Scale * double.Sinh(PositionU(position));

    public void Locate(ReadOnlySpan<double> logMoneyness, Span<double> positions) =>
        Lanes.Run(new PositionKernel(logMoneyness, Centre, 1 / Scale, positions), logMoneyness.Length);

    public SmilePoint At(double logMoneyness)
    {
        if (logMoneyness < Low.Edge || logMoneyness > High.Edge)
            return (logMoneyness < Low.Edge ? Low : High).At(logMoneyness);
        double position = PositionOf(logMoneyness);
        int cell = int.Clamp((int)position, FirstCell, LastCell);
        return InCell(cell, position - cell, logMoneyness);
    }

    public void LogDeviations(ReadOnlySpan<double> logMoneyness, Span<double> logDeviations)
    {
        Locate(logMoneyness, logDeviations);
        LogDeviations(logMoneyness, logDeviations, logDeviations);
    }

    /// <summary>The same for points already located. The output may overwrite the positions.</summary>
    public void LogDeviations(ReadOnlySpan<double> logMoneyness, ReadOnlySpan<double> positions, Span<double> logDeviations)
    {
        // The slices check every bound once, for the loop's unchecked loads.
        ref double polynomials = ref MemoryMarshal.GetReference(Polynomials[..((Powers - 1) * Cells + LastCell + 1)]);
        positions = positions[..logMoneyness.Length];
        logDeviations = logDeviations[..positions.Length];
        double first = FirstCell, end = LastCell + 1;
        for (int i = 0; i < positions.Length; i++)
        {
            // The tails' calls are kept out of this loop, which would else keep its numbers in memory.
            for (; i < positions.Length && positions[i] is var position && position >= first && position < end; i++)
            {
                ref double c = ref Unsafe.Add(ref polynomials, double.ConvertToIntegerNative<nint>(position));
                double t = position - double.Floor(position), sum = Unsafe.Add(ref c, 5 * Cells);
                sum = double.MultiplyAddEstimate(sum, t, Unsafe.Add(ref c, 4 * Cells));
                sum = double.MultiplyAddEstimate(sum, t, Unsafe.Add(ref c, 3 * Cells));
                sum = double.MultiplyAddEstimate(sum, t, Unsafe.Add(ref c, 2 * Cells));
                logDeviations[i] = double.MultiplyAddEstimate(double.MultiplyAddEstimate(sum, t, Unsafe.Add(ref c, Cells)), t, c);
            }

            if (i < positions.Length)
                logDeviations[i] = (positions[i] < first ? Low : High).At(logMoneyness[i]).LogDeviation;
        }
    }

    /// <summary>How the log deviation at a located point responds to the node values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public NodeWeights WeightsAt(double logMoneyness, double position)
    {
        if (position >= FirstCell && position < LastCell + 1)
            return new((int)position, position - (int)position, 1);
        var tail = position < FirstCell ? Low : High;
        return WeightsOfTail(tail, 1, tail.ResponseToSlope(logMoneyness));
    }

    public NodeWeights WeightsAt(double logMoneyness) => WeightsAt(logMoneyness, PositionOf(logMoneyness));

    /// <summary>The node weights of a quantity with these responses to a tail's log deviation and slope.</summary>
    public NodeWeights WeightsOfTail(in Tail tail, double onLogDeviation, double onSlope) =>
        new(tail.Direction < 0 ? FirstCell : LastCell, tail.Direction < 0 ? 0 : 1, onLogDeviation, onSlope / CellWidthAt(tail.Edge));

    /// <summary>The log-moneyness per cell at a point.</summary>
    public double CellWidthAt(double logMoneyness) => Step * double.Sqrt(Scale * Scale + (logMoneyness - Centre) * (logMoneyness - Centre));

    public SmilePoint InCell(int cell, double fraction, double logMoneyness)
    {
        double width = CellWidthAt(logMoneyness);
        var (slope, curvature) = Derivatives<Scalar>(Polynomials, cell, fraction, logMoneyness - Centre, 1 / width);
        return new(logMoneyness, Value<Scalar>(Polynomials, cell, fraction).Value, slope.Value, curvature.Value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Value<T>(ReadOnlySpan<double> polynomials, int cell, T fraction)
        where T : struct, ILanes<T>
    {
        var c = polynomials.Slice(cell, (Powers - 1) * Cells + T.Count);
        T sum = T.MultiplyAdd(T.Load(c, 5 * Cells), fraction, T.Load(c, 4 * Cells));
        sum = T.MultiplyAdd(T.MultiplyAdd(sum, fraction, T.Load(c, 3 * Cells)), fraction, T.Load(c, 2 * Cells));
        return T.MultiplyAdd(T.MultiplyAdd(sum, fraction, T.Load(c, Cells)), fraction, T.Load(c, 0));
    }

    /// <summary>The first two derivatives in log-moneyness, at <paramref name="offset"/> from the centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (T Slope, T Curvature) Derivatives<T>(ReadOnlySpan<double> polynomials, int cell, T fraction, T offset, T inverseWidth)
        where T : struct, ILanes<T>
    {
        var c = polynomials.Slice(cell, (Powers - 1) * Cells + T.Count);
        T c2 = T.Load(c, 2 * Cells), c3 = T.Load(c, 3 * Cells), c4 = T.Load(c, 4 * Cells), c5 = T.Load(c, 5 * Cells);
        T slope = ((((5 * c5 * fraction + 4 * c4) * fraction + 3 * c3) * fraction + 2 * c2) * fraction + T.Load(c, Cells)) * inverseWidth;
        T second = ((20 * c5 * fraction + 12 * c4) * fraction + 6 * c3) * fraction + 2 * c2;
        return (slope, (second - Step * Step * offset * slope) * inverseWidth * inverseWidth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T PositionOf<T>(T logMoneyness, double centre, double perScale)
        where T : struct, ILanes<T>
    {
        T z = (logMoneyness - centre) * perScale;
        T distance = T.Log(T.Abs(z) + T.Sqrt(z * z + 1)) * (1 / Step);
        return MoneyPosition + T.Select(T.LessThan(z, 0), -distance, distance);
    }

    private SmileTable Place(double scale, double centre)
    {
        (Scale, Centre) = (scale, centre);
        var (low, high) = (InCell(FirstCell, 0, LogMoneynessAt(FirstCell)), InCell(LastCell, 1, LogMoneynessAt(LastCell + 1)));
        Low = new(low.LogMoneyness, low.LogDeviation, low.Slope, -1);
        High = new(high.LogMoneyness, high.LogDeviation, high.Slope, 1);
        return this;
    }

    private readonly ref struct PositionKernel(ReadOnlySpan<double> logMoneyness, double centre, double perScale, Span<double> positions)
        : ILaneKernel
    {
        private readonly ReadOnlySpan<double> logMoneyness = logMoneyness;
        private readonly Span<double> positions = positions;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T> => PositionOf(T.Load(logMoneyness, index), centre, perScale).Store(positions, index);
    }

    private readonly ref struct PolynomialKernel(ReadOnlySpan<double> nodes, Span<double> polynomials) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> nodes = nodes;
        private readonly Span<double> polynomials = polynomials;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            // Differences from the cell's own node keep the rounding of a large level out of the derivatives.
            var n = nodes.Slice(index, StencilWidth - 1 + T.Count);
            T own = T.Load(n, 3);
            T n0 = T.Load(n, 0) - own, n1 = T.Load(n, 1) - own, n2 = T.Load(n, 2) - own, n4 = T.Load(n, 4) - own;
            T n5 = T.Load(n, 5) - own, n6 = T.Load(n, 6) - own, n7 = T.Load(n, 7) - own;
            own.Store(polynomials, index);
            for (int power = 1; power < Powers; power++)
            {
                ReadOnlySpan<double> s = Stencil.AsSpan(power * StencilWidth, StencilWidth);
                T sum = s[0] * n0 + s[1] * n1 + s[2] * n2 + s[4] * n4 + s[5] * n5 + s[6] * n6 + s[7] * n7;
                sum.Store(polynomials, power * Cells + index);
            }
        }
    }
}
