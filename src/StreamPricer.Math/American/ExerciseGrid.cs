using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.American;

/// <summary>
/// Finite differences, one option in each lane, for what one boundary cannot describe: cash dividends, events, and exercise between two
/// boundaries. With u the share of the variance accrued, the spot is its forward curve times exp(s z − s² u/2), so undiscounted values
/// obey the heat equation in z and u. Steps are Crank-Nicolson's, as a <see cref="GridPlan"/> lays them.
/// A call is solved less its forward contract, which leaves it bounded, with the put's payoff.
/// </summary>
internal sealed class ExerciseGrid(Resolution resolution, UnitCarry carry)
{
    /// <summary>Beyond this deviation the spot's range overflows a single-precision number's digits.</summary>
    private const double SingleDeviation = 2.5;

    private const int CacheLine = 64;

    [ThreadStatic]
    private static double[]? storage;

    private readonly GridPlan plan = new(resolution);

    /// <summary>How many options are best solved at once.</summary>
    public int Width => resolution.IsSingle ? Singles.Count : (int)Lanes.Widest;

    /// <summary>
    /// Replaces each ln(strike/forward) by the early-exercise premium, and each of the spot's deviations by the European put.
    /// Both are undiscounted, on a forward of 1.
    /// </summary>
    public void Evaluate(OptionType type, Span<double> logStrikes, Span<double> deviations) =>
        Evaluate(type, logStrikes, deviations, logStrikes, deviations);

    /// <summary>
    /// The same into outputs of one row, or of three: for the spot times exp(−spacing × deviation), 1 and exp(spacing × deviation).
    /// </summary>
    public void Evaluate(
        OptionType type, ReadOnlySpan<double> logStrikes, ReadOnlySpan<double> deviations, Span<double> premiums, Span<double> puts)
    {
        plan.Follow(carry);
        var room = Storage(2 * plan.HalfNodes + 1);
        var kernel = new Kernel(plan, resolution.GridSpacing, type, room, logStrikes, deviations, premiums, puts);
        for (int start = 0; start < logStrikes.Length; start += Width)
        {
            int end = int.Min(start + Width, logStrikes.Length);
            if (resolution.IsSingle && end - start == Width && TensorPrimitives.Max<double>(deviations[start..end]) < SingleDeviation)
                kernel.Apply<Singles>(start);
            else
                Lanes.Run(kernel, start, end, Lanes.Widest);
        }
    }

    /// <summary>The thread's own, starting on a cache line, since a vector that straddles two is slow.</summary>
    private static Span<double> Storage(int nodes)
    {
        int length = Sheet<Scalar>.Arrays * nodes * int.Max((int)Lanes.Widest, Singles.Count / 2) + CacheLine;
        if (storage is null || storage.Length < length)
            storage = GC.AllocateArray<double>(length * 5 / 4, pinned: true);
        return storage.AsSpan((int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (CacheLine - 1)) / sizeof(double));
    }

    private readonly ref struct Kernel(
        GridPlan plan, double spacing, OptionType type, Span<double> storage,
        ReadOnlySpan<double> logStrikes, ReadOnlySpan<double> deviations, Span<double> premiums, Span<double> puts) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> logStrikes = logStrikes, deviations = deviations;
        private readonly Span<double> storage = storage, premiums = premiums, puts = puts;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T strike = T.Exp(T.Load(logStrikes, index)), deviation = T.Load(deviations, index);
            var sheet = new Sheet<T>(storage, 2 * plan.HalfNodes + 1, spacing, type == OptionType.Put ? -deviation : deviation);
            T drift = -0.5 * deviation * deviation;
            sheet.StartFromPut(strike, T.Exp(drift));
            foreach (ref readonly var step in plan.Steps)
            {
                T martingale = T.Exp(step.Start.Accrued * drift);
                if (step.Dividend == 0)
                {
                    sheet.Step(step.HalfNodes, step.Decay, Exercise(step.Start, strike, martingale));
                    continue;
                }

                sheet.UndoDividend(step.HalfNodes, step.Dividend, martingale);
                if (type == OptionType.Call)
                    sheet.Exercise(step.HalfNodes, Exercise(step.Start, strike, martingale));
            }

            for (int row = 0, rows = puts.Length / logStrikes.Length; row < rows; row++)
            {
                var (american, european) = sheet.At(type == OptionType.Put ? rows / 2 - row : row - rows / 2);
                (american - european).Store(premiums, row * logStrikes.Length + index);
                european.Store(puts, row * logStrikes.Length + index);
            }
        }

        /// <summary>What exercise gives at a moment, carried to expiry, as a line in exp(s z).</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private (T Level, T Slope) Exercise<T>(in GridPlan.Moment at, T strike, T martingale)
            where T : struct, ILanes<T>
        {
            var (perStrike, level, slope) = type == OptionType.Put
                ? (at.Accrual, 0, -at.Accrual * at.Curve)
                : (1 - at.Accrual, at.Grown - 1, at.Accrual * at.Curve - at.Grown);
            return (T.MultiplyAdd(strike, perStrike, level), slope * martingale);
        }
    }
}
