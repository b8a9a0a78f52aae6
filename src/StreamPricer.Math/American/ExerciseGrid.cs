using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Options;
using StreamPricer.Math.Simd;

namespace StreamPricer.Math.American;

/// <summary>
/// Finite differences, one option in each lane, for what one boundary cannot describe: cash dividends, events, and exercise between two
/// boundaries. With u the share of the variance accrued, the spot is its forward curve times exp(s z − s² u/2), so undiscounted values
/// obey the heat equation in z and u. Steps are Crank-Nicolson's, even in √u after each kink. An event takes u, but no time.
/// A call is solved less its forward contract, which leaves it bounded, with the put's payoff.
/// </summary>
internal sealed class ExerciseGrid(Resolution resolution, UnitCarry carry)
{
    private const double Reach = 4.5;

    /// <summary>A step in √time, over the spacing. Below 1/√2 the kinks leave no ripples.</summary>
    private const double StepShare = 0.55;

    /// <summary>Beyond this deviation the spot's range overflows a single-precision number's digits.</summary>
    private const double SingleDeviation = 2.5;

    private const int CacheLine = 64;

    [ThreadStatic]
    private static double[]? storage;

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
        // Each dividend stretches the spot's range.
        double reach = Reach * double.Clamp(carry.Spot * double.Exp(carry.Growth), 1, 2.5);
        int nodes = 2 * (int)(reach / resolution.GridSpacing) + 1;
        var kernel = new Kernel(carry, resolution.GridSpacing, type, Storage(nodes), nodes, reach, logStrikes, deviations, premiums, puts);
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
        UnitCarry carry, double spacing, OptionType type, Span<double> storage, int nodes, double reach,
        ReadOnlySpan<double> logStrikes, ReadOnlySpan<double> deviations, Span<double> premiums, Span<double> puts) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> logStrikes = logStrikes, deviations = deviations;
        private readonly Span<double> storage = storage, premiums = premiums, puts = puts;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T strike = T.Exp(T.Load(logStrikes, index)), deviation = T.Load(deviations, index);
            var sheet = new Sheet<T>(storage, nodes, spacing, type == OptionType.Put ? -deviation : deviation);
            sheet.StartFromPut(strike, Martingale(deviation, 1));

            // `curve` is the spot's expected value at `time`. Steps are counted from the last kink.
            double time = 1, accrued = 1, curve = 1, kink = 1;
            for (int next = carry.Stops.Length - 1, step = 1; next >= -1; next--)
            {
                var stop = next < 0 ? default : carry.Stops[next];
                double end = accrued, even = double.Max(accrued - carry.EvenShare * (time - stop.Time), 0);
                for (double begin = next < 0 ? 0 : double.Max(even - stop.Variance, 0); accrued > begin;)
                {
                    double root = step * StepShare * spacing, due = kink - root * root, limit = accrued > even && next >= 0 ? even : begin;
                    double earlier = double.Max(due, limit), back = double.Min((end - earlier) / carry.EvenShare, time - stop.Time);
                    var exercise = Exercise(strike, deviation, time - back, earlier, curve * double.Exp(-carry.Growth * back));
                    sheet.Step(accrued - earlier, reach * double.Sqrt(accrued), exercise);
                    (accrued, step) = (earlier, due >= limit ? step + 1 : step);
                }

                (curve, time) = (curve * double.Exp(carry.Growth * (stop.Time - time)) + stop.Dividend, stop.Time);
                if (stop.Dividend == 0)
                    continue;
                sheet.UndoDividend(stop.Dividend / curve, Martingale(deviation, accrued), reach * double.Sqrt(accrued));
                if (type == OptionType.Call)
                    sheet.Exercise(reach * double.Sqrt(accrued), Exercise(strike, deviation, time, accrued, curve));
                (kink, step) = (accrued, 1);
            }

            for (int row = 0, rows = puts.Length / logStrikes.Length; row < rows; row++)
            {
                var (american, european) = sheet.At(type == OptionType.Put ? rows / 2 - row : row - rows / 2);
                (american - european).Store(premiums, row * logStrikes.Length + index);
                european.Store(puts, row * logStrikes.Length + index);
            }
        }

        private static T Martingale<T>(T deviation, double accrued)
            where T : struct, ILanes<T> => T.Exp(-0.5 * accrued * deviation * deviation);

        /// <summary>What exercise gives at a time, carried to expiry, as a line in exp(s z).</summary>
        private (T Level, T Slope) Exercise<T>(T strike, T deviation, double time, double accrued, double curve)
            where T : struct, ILanes<T>
        {
            double accrual = double.Exp(carry.Interest * (1 - time));
            if (type == OptionType.Put)
                return (accrual * strike, -accrual * curve * Martingale(deviation, accrued));
            double grown = curve * double.Exp(carry.Growth * (1 - time));
            return ((1 - accrual) * strike + (grown - 1), (accrual * curve - grown) * Martingale(deviation, accrued));
        }
    }
}
