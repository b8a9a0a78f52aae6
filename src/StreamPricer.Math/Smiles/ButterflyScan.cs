using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;
using static StreamPricer.Math.Smiles.SmileGrid;

namespace StreamPricer.Math.Smiles;

/// <summary>Samples a smile's density ratio in every cell, and decides whether it is positive at every strike.</summary>
internal static class ButterflyScan
{
    /// <summary>A cell is sampled at its ends and quarters.</summary>
    public const int Quarters = 4;

    /// <summary>[quarter, cell] of sinh u, and of the cells per unit of it.</summary>
    private static readonly double[] Offsets = Tabulate(double.Sinh), InverseWidths = Tabulate(u => 1 / (Step * double.Cosh(u)));

    public static double LogMoneynessAt(SmileTable table, int cell, int quarter) =>
        table.Centre + table.Scale * Offsets[quarter * Cells + cell];

    /// <summary>The density ratio at one quarter of every cell.</summary>
    public static void DensityRatios(SmileTable table, int quarter, Span<double> ratios) =>
        Lanes.Run(new RatioKernel(table, quarter, ratios), Cells);

    /// <summary>A log-moneyness near which a butterfly may be free, or null if there is none.</summary>
    public static double? FindArbitrage(SmileTable table)
    {
        Span<double> middles = stackalloc double[Cells];
        DensityRatios(table, Quarters / 2, middles);
        return FindArbitrage(table, middles);
    }

    /// <summary>The same, given the ratio at the middle of each cell.</summary>
    public static double? FindArbitrage(SmileTable table, ReadOnlySpan<double> middles) =>
        (IsFarFromArbitrage(middles[table.FirstCell..(table.LastCell + 1)]) ? null : FindInCells(table))
            ?? FindArbitrage(table.Low) ?? FindArbitrage(table.High);

    /// <summary>
    /// A quick look at the middle of each cell, which settles most smiles: a ratio that is well above its own second
    /// difference, and changes slowly at the ends, cannot reach zero between samples.
    /// </summary>
    private static bool IsFarFromArbitrage(ReadOnlySpan<double> ratios)
    {
        if (ratios.Length < 3 || !(ratios[0] > double.Abs(ratios[1] - ratios[0]) && ratios[^1] > double.Abs(ratios[^2] - ratios[^1])))
            return false;
        for (int i = 1; i < ratios.Length - 1; i++)
        {
            double least = double.MinNative(ratios[i], double.MinNative(ratios[i - 1], ratios[i + 1]));
            if (!(least > double.Abs(ratios[i - 1] - 2 * ratios[i] + ratios[i + 1])))
                return false;
        }

        return true;
    }

    private static double? FindInCells(SmileTable table)
    {
        Span<double> ratios = stackalloc double[(Quarters + 1) * Cells];
        for (int quarter = 0; quarter <= Quarters; quarter++)
            DensityRatios(table, quarter, ratios.Slice(quarter * Cells, Cells));

        Span<double> floors = stackalloc double[Cells];
        Lanes.Run(new FloorKernel(ratios, floors), Cells);
        for (int cell = table.FirstCell; cell <= table.LastCell; cell++)
        {
            if (!(floors[cell] > 0))
                return LogMoneynessAt(table, cell, Quarters / 2);
        }

        return null;
    }

    private static double? FindArbitrage(in Tail tail)
    {
        if (tail.Rises)
            return tail.LeastDensityRatio().Value > 0 ? null : tail.Edge;

        // A falling tail has all but levelled off after four of its decay lengths.
        for (double lengths = 0; lengths <= 4; lengths += 0.125)
        {
            double logMoneyness = tail.Edge - lengths / (4 * tail.Slope);
            if (!(tail.At(logMoneyness).DensityRatio > 0))
                return logMoneyness;
        }

        return null;
    }

    private static double[] Tabulate(Func<double, double> function) =>
        [.. Enumerable.Range(0, (Quarters + 1) * Cells).Select(i => function(PositionU(i % Cells + (double)(i / Cells) / Quarters)))];

    private readonly ref struct RatioKernel(SmileTable table, int quarter, Span<double> ratios) : ILaneKernel
    {
        private readonly Span<double> ratios = ratios;
        private readonly double inverseScale = 1 / table.Scale;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T fraction = (double)quarter / Quarters;
            T offset = T.Load(Offsets, quarter * Cells + index) * table.Scale;
            T inverseWidth = T.Load(InverseWidths, quarter * Cells + index) * inverseScale;
            var (slope, curvature) = SmileTable.Derivatives(table.Polynomials, index, fraction, offset, inverseWidth);
            T variance = T.Exp(2 * SmileTable.Value(table.Polynomials, index, fraction));
            SmilePoint.DensityRatioOf(offset + table.Centre, variance, slope, curvature).Store(ratios, index);
        }
    }

    /// <summary>A parabola dips at most an eighth of its second difference below its samples. This allows twice that.</summary>
    private readonly ref struct FloorKernel(ReadOnlySpan<double> ratios, Span<double> floors) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> ratios = ratios;
        private readonly Span<double> floors = floors;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T a = T.Load(ratios, index), b = T.Load(ratios, Cells + index), c = T.Load(ratios, 2 * Cells + index);
            T d = T.Load(ratios, 3 * Cells + index), e = T.Load(ratios, 4 * Cells + index);
            T bend = T.Max(T.Max(a - 2 * b + c, b - 2 * c + d), T.Max(c - 2 * d + e, 0));
            T keepsNaN = (a + b + c + d + e) * 0;
            (T.Min(T.Min(T.Min(a, b), T.Min(c, d)), e) - 0.25 * bend + keepsNaN).Store(floors, index);
        }
    }
}
