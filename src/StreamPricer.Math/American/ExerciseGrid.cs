using System.Runtime.CompilerServices;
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

    private double[] storage = [];

    /// <summary>
    /// Replaces each ln(strike/forward) by the early-exercise premium, and each of the spot's deviations by the European put.
    /// Both are undiscounted, on a forward of 1.
    /// </summary>
    public void Evaluate(OptionType type, Span<double> logStrikes, Span<double> deviations)
    {
        // Each dividend stretches the spot's range.
        double reach = Reach * double.Clamp(carry.Spot * double.Exp(carry.Growth), 1, 2.5);
        int nodes = 2 * (int)(reach / resolution.GridSpacing) + 1;
        if (storage.Length < Sheet<Scalar>.Arrays * nodes * (int)Lanes.Widest)
            storage = new double[Sheet<Scalar>.Arrays * nodes * (int)Lanes.Widest * 5 / 4];
        Lanes.Run(new Kernel(carry, resolution.GridSpacing, type, storage, nodes, reach, logStrikes, deviations), logStrikes.Length);
    }

    private readonly ref struct Kernel(
        UnitCarry carry, double spacing, OptionType type, double[] storage, int nodes, double reach,
        Span<double> logStrikes, Span<double> deviations) : ILaneKernel
    {
        private readonly Span<double> logStrikes = logStrikes, deviations = deviations;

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
                var before = Exercise(strike, deviation, time, accrued, curve);
                sheet.UndoDividend(stop.Dividend / curve, Martingale(deviation, accrued), reach * double.Sqrt(accrued), before);
                (kink, step) = (accrued, 1);
            }

            (sheet.American - sheet.European).Store(logStrikes, index);
            sheet.European.Store(deviations, index);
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
