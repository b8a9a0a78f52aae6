using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Numerics.Simd;
using static StreamPricer.Math.Smiles.SmileGrid;

namespace StreamPricer.Math.Smiles;

/// <summary>
/// A model's ln(vol × √years) at the nodes of <see cref="SmileGrid"/>, read at any log-moneyness: by a quintic in each
/// cell, and by a <see cref="Tail"/> on either side. Only a fitter's own working table is ever loaded twice.
/// </summary>
internal sealed class SmileTable
{
    /// <summary>A <see cref="Copy"/> keeps its polynomials once it has worked out so many anew. One alone costs a vector.</summary>
    private const int MostCellsAnew = 8 * Cells, CellAlone = 4;

    private readonly double[] nodes;

    /// <summary>Null in a copy that has been little read. Threads may race to set them, and all find the same.</summary>
    private double[]? polynomials;
    private int cellsAnew;

    /// <param name="firstCell">The first cell in use, for a model that holds only near its quotes.</param>
    /// <param name="lastCell">The last.</param>
    public SmileTable(int firstCell = 0, int lastCell = Cells - 1)
        : this(new double[Nodes], new double[Powers * Cells], firstCell, lastCell)
    {
    }

    private SmileTable(double[] nodes, double[]? polynomials, int firstCell, int lastCell) =>
        (this.nodes, this.polynomials, FirstCell, LastCell) = (nodes, polynomials, firstCell, lastCell);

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

    public ReadOnlySpan<double> NodeValues => nodes;

    /// <summary>Whether every node that the cells in use read has a value.</summary>
    public bool IsFinite => double.IsFinite(System.Numerics.Tensors.TensorPrimitives.Sum(NodeValues[FirstCell..(LastCell + StencilWidth)]));

    /// <summary>[power, cell].</summary>
    public ReadOnlySpan<double> Polynomials => AllPolynomials;

    private double[] AllPolynomials => polynomials ?? (polynomials = NewPolynomials());

    public SmileTable Load(double scale, ReadOnlySpan<double> nodeValues, double centre = 0)
    {
        Loads++;
        nodeValues.CopyTo(nodes);
        Lanes.Run(new PolynomialKernel(nodes, AllPolynomials, Cells), Cells);
        return Place(scale, centre);
    }

    /// <summary>It keeps only the nodes, a sixth of the memory, since a published smile is mostly read a few times and replaced.</summary>
    public SmileTable Copy() =>
        new([.. nodes], null, FirstCell, LastCell) { Scale = Scale, Centre = Centre, Low = Low, High = High };

    /// <summary>The same vols at the same strikes, after the log forward has risen by <paramref name="move"/>.</summary>
    public SmileTable AtFixedStrikes(double move) => new(nodes, AllPolynomials, FirstCell, LastCell)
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

    public SmilePoint At(double logMoneyness) => At(logMoneyness, isGlance: false);

    /// <param name="logMoneyness">The point.</param>
    /// <param name="isGlance">Whether the reader will soon be done with the table, so that a <see cref="Copy"/> is to stay lean.</param>
    public SmilePoint At(double logMoneyness, bool isGlance)
    {
        if (logMoneyness < Low.Edge || logMoneyness > High.Edge)
            return (logMoneyness < Low.Edge ? Low : High).At(logMoneyness);
        double position = PositionOf(logMoneyness);
        int cell = int.Clamp((int)position, FirstCell, LastCell);
        return InCell(cell, position - cell, logMoneyness, isGlance);
    }

    public void LogDeviations(ReadOnlySpan<double> logMoneyness, Span<double> logDeviations)
    {
        Locate(logMoneyness, logDeviations);
        LogDeviations(logMoneyness, logDeviations, logDeviations);
    }

    /// <summary>The same for points already located. The output may overwrite the positions.</summary>
    public void LogDeviations(ReadOnlySpan<double> logMoneyness, ReadOnlySpan<double> positions, Span<double> logDeviations)
    {
        if (KeptPolynomials(logMoneyness.Length == 1 ? 0 : Cells) is { } known)
        {
            Read(known, logMoneyness, positions, logDeviations);
        }
        else if (positions is [var position, ..] && logMoneyness.Length == 1 && position >= FirstCell && position < LastCell + 1)
        {
            logDeviations[0] = InCell((int)position, position - (int)position, logMoneyness[0]).LogDeviation;
        }
        else
        {
            Span<double> room = stackalloc double[Powers * Cells];
            Lanes.Run(new PolynomialKernel(nodes, room, Cells), Cells);
            Read(room, logMoneyness, positions, logDeviations);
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

    public SmilePoint InCell(int cell, double fraction, double logMoneyness, bool isGlance = false)
    {
        double width = CellWidthAt(logMoneyness);
        InlineArray6<double> own = default;
        scoped ReadOnlySpan<double> all = KeptPolynomials(isGlance ? 0 : CellAlone);
        int stride = Cells;
        if (all.IsEmpty)
        {
            new PolynomialKernel(nodes.AsSpan(cell), own, stride = 1).Apply<Scalar>(cell = 0);
            all = own;
        }

        var (slope, curvature) = Derivatives<Scalar>(all, cell, fraction, logMoneyness - Centre, 1 / width, stride);
        return new(logMoneyness, Value<Scalar>(all, cell, fraction, stride).Value, slope.Value, curvature.Value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Value<T>(ReadOnlySpan<double> polynomials, int cell, T fraction, int stride = Cells)
        where T : struct, ILanes<T>
    {
        var c = polynomials.Slice(cell, (Powers - 1) * stride + T.Count);
        T sum = T.MultiplyAdd(T.Load(c, 5 * stride), fraction, T.Load(c, 4 * stride));
        sum = T.MultiplyAdd(T.MultiplyAdd(sum, fraction, T.Load(c, 3 * stride)), fraction, T.Load(c, 2 * stride));
        return T.MultiplyAdd(T.MultiplyAdd(sum, fraction, T.Load(c, stride)), fraction, T.Load(c, 0));
    }

    /// <summary>The first two derivatives in log-moneyness, at <paramref name="offset"/> from the centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (T Slope, T Curvature) Derivatives<T>(
        ReadOnlySpan<double> polynomials, int cell, T fraction, T offset, T inverseWidth, int stride = Cells)
        where T : struct, ILanes<T>
    {
        var c = polynomials.Slice(cell, (Powers - 1) * stride + T.Count);
        T c2 = T.Load(c, 2 * stride), c3 = T.Load(c, 3 * stride), c4 = T.Load(c, 4 * stride), c5 = T.Load(c, 5 * stride);
        T slope = ((((5 * c5 * fraction + 4 * c4) * fraction + 3 * c3) * fraction + 2 * c2) * fraction + T.Load(c, stride)) * inverseWidth;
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

    private double[]? KeptPolynomials(int cellsWanted) =>
        polynomials ?? ((cellsAnew += cellsWanted) > MostCellsAnew ? AllPolynomials : null);

    private double[] NewPolynomials()
    {
        double[] all = new double[Powers * Cells];
        Lanes.Run(new PolynomialKernel(nodes, all, Cells), Cells);
        return all;
    }

    private void Read(
        ReadOnlySpan<double> all, ReadOnlySpan<double> logMoneyness, ReadOnlySpan<double> positions, Span<double> logDeviations)
    {
        // The slices check every bound once, for the loop's unchecked loads.
        ref double start = ref MemoryMarshal.GetReference(all[..((Powers - 1) * Cells + LastCell + 1)]);
        positions = positions[..logMoneyness.Length];
        logDeviations = logDeviations[..positions.Length];
        double first = FirstCell, end = LastCell + 1;
        for (int i = 0; i < positions.Length; i++)
        {
            // The tails' calls are kept out of this loop, which would else keep its numbers in memory.
            for (; i < positions.Length && positions[i] is var position && position >= first && position < end; i++)
            {
                ref double c = ref Unsafe.Add(ref start, double.ConvertToIntegerNative<nint>(position));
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

    private readonly ref struct PolynomialKernel(ReadOnlySpan<double> nodes, Span<double> polynomials, int stride) : ILaneKernel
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
                sum.Store(polynomials, power * stride + index);
            }
        }
    }
}
