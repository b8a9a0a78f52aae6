using System.Runtime.CompilerServices;
using StreamPricer.Math.American;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Simd;

namespace StreamPricer.Math.Inversion;

/// <summary>A price of an American option, or the deviation at which one is wanted.</summary>
/// <param name="Slot">Its place among the expiry's <see cref="PremiumAnchors"/>.</param>
/// <param name="Strike">In cash.</param>
/// <param name="K">ln(strike / forward).</param>
/// <param name="Value">In <see cref="EarlyExercise"/>'s units.</param>
/// <param name="Deviation">The European deviation that goes with it.</param>
internal record struct SlotPrice(int Slot, double Strike, double K, double Value, double Deviation);

/// <summary>
/// Turns the values of one expiry's calls or puts into deviations and back: from their anchors where those hold, else by solving.
/// It lays new anchors only while the market is calm enough for them to be used again.
/// </summary>
internal sealed class AnchoredPrices
{
    /// <summary>An anchor costs six solves, which lanes make cheap only for so many at once.</summary>
    private const int LeastToAnchor = 6;

    // Bumps: of the spot in deviations, with the reach in bumps, and a relative one of the deviation.
    private const double SpotBump = 0.1;
    private const double ReachInBumps = 1.5;
    private const double DeviationBump = 0.02;

    /// <summary>Next to exercise the price no longer answers the vol, and this stands for that.</summary>
    private const double LeastGearing = 1e-3;

    private const int BoundaryDeviations = 4;

    [ThreadStatic]
    private static AnchoredPrices? own;

    private double[] numbers = [];
    private int[] places = [];
    private SlotPrice[] prices = [];

    /// <summary>The thread's own: it is only working space, and thousands of underlyings need not each hold some.</summary>
    public static AnchoredPrices Shared => own ??= new();

    public AmericanBatch Batch { get; } = new();

    /// <summary>Room for a caller's prices.</summary>
    public Span<SlotPrice> Take(int count) => Buffers.Take(ref prices, count);

    public bool NeverPays(OptionType type, in CarryPath path)
    {
        Batch.Begin(type, path, 0);
        return Batch.Exercise.NeverPays;
    }

    /// <summary>Replaces each one's deviation, which is that of its value as a European one, by the true one.</summary>
    public void Invert(OptionType type, in CarryPath path, Span<SlotPrice> all, PremiumAnchors? anchors)
    {
        var open = Buffers.Take(ref places, all.Length);
        open = open[..FromAnchors(type, path, all, anchors, open, inverting: true)];
        if (open.IsEmpty)
            return;

        Batch.Begin(type, path, open.Length);
        foreach (int i in open)
            Batch.Add(i, all[i].K, all[i].Value, all[i].Deviation);
        Batch.Solve();
        for (int j = 0; j < open.Length; j++)
            all[open[j]].Deviation = Batch.Deviations[j];
        Anchor(type, path, all, open, anchors);
    }

    /// <summary>Sets each one's value to its early-exercise premium at its deviation.</summary>
    public void Premiums(OptionType type, in CarryPath path, Span<SlotPrice> all, PremiumAnchors? anchors)
    {
        var open = Buffers.Take(ref places, all.Length);
        open = open[..FromAnchors(type, path, all, anchors, open, inverting: false)];
        if (open.IsEmpty)
            return;

        var scratch = Buffers.Take(ref numbers, 4 * open.Length);
        Span<double> ks = scratch[..open.Length], deviations = scratch.Slice(open.Length, open.Length);
        Span<double> europeans = scratch.Slice(2 * open.Length, open.Length), premiums = scratch[(3 * open.Length)..];
        for (int j = 0; j < open.Length; j++)
            (ks[j], deviations[j]) = (all[open[j]].K, all[open[j]].Deviation);
        var (lowest, highest) = AmericanBatch.Range(deviations);
        Batch.Exercise.Prepare(type, path, double.Max(lowest, highest / 30), highest, BoundaryDeviations);
        Batch.Exercise.Evaluate(ks, deviations, europeans, premiums);
        for (int j = 0; j < open.Length; j++)
            all[open[j]].Value = premiums[j];
        Anchor(type, path, all, open, anchors);
    }

    private static double Intrinsic(OptionType type, double moneyness) => Payoff.Intrinsic(type, 1, moneyness);

    /// <returns>How many are left, whose places are in <paramref name="open"/>.</returns>
    private int FromAnchors(
        OptionType type, in CarryPath path, Span<SlotPrice> all, PremiumAnchors? anchors, Span<int> open, bool inverting)
    {
        int count = all.Length, tried = 0, left = 0;
        var scratch = Buffers.Take(ref numbers, 6 * count);
        Span<double> ks = scratch[..count], held = scratch.Slice(count, count), rests = scratch.Slice(2 * count, count);
        Span<double> europeans = scratch.Slice(3 * count, count), deviations = scratch.Slice(4 * count, count),
            before = scratch[(5 * count)..];
        double perForward = 1 / path.Forward;
        foreach (ref readonly var price in all)
        {
            if (anchors?.Has(price.Slot, price.Strike) is not true)
                continue;

            // The anchor's line, less the intrinsic value on both sides and on a forward of 1.
            ref readonly var anchor = ref anchors[price.Slot];
            double moneyness = price.Strike * perForward, ceiling = double.MinNative(moneyness, 1);
            rests[tried] = moneyness * anchor.Rest(anchors.Carry) + (anchor.Gearing - 1.0) * Intrinsic(type, moneyness);
            europeans[tried] = double.Clamp((price.Value - rests[tried]) / anchor.Gearing, 1e-14 * ceiling, 0.99 * ceiling);
            (ks[tried], held[tried], deviations[tried++]) = (price.K, anchor.Deviation, price.Deviation);
        }

        Lanes.Run(new BlackKernel(ks, held, before), tried);
        if (inverting)
            UnitBlack.Deviations(ks[..tried], europeans[..tried], deviations[..tried]);
        else
            Lanes.Run(new BlackKernel(ks, deviations, europeans), tried);
        for (int i = 0, j = -1; i < count; i++)
        {
            if (anchors?.Has(all[i].Slot, all[i].Strike) is not true)
            {
                open[left++] = i;
                continue;
            }

            ref readonly var anchor = ref anchors[all[i].Slot];
            double moneyness = all[i].Strike * perForward, change = (europeans[++j] - before[j]) / moneyness;
            bool holds = anchor.Holds(anchors.Carry.LogSpot, deviations[j], change);
            if (holds && !inverting)
                all[i].Value = double.MaxNative((anchor.Gearing - 1.0) * europeans[j] + rests[j], 0);
            else if (holds)
                all[i].Deviation = deviations[j];
            else if (inverting && anchor.Gearing < 0.5
                && double.Abs(anchor.Gearing * before[j] + rests[j] - all[i].Value) < PremiumAnchor.Tolerance * moneyness)
                all[i].Deviation = held[j];
            else
                open[left++] = i;
        }

        return left;
    }

    private void Anchor(OptionType type, in CarryPath path, ReadOnlySpan<SlotPrice> all, ReadOnlySpan<int> open, PremiumAnchors? anchors)
    {
        int count = open.Length;
        if (anchors is null || count < int.Min(LeastToAnchor, (all.Length + 1) / 2))
            return;

        var scratch = Buffers.Take(ref numbers, 15 * count);
        Span<double> strikes = scratch[..count], deviations = scratch.Slice(count, count);
        for (int j = 0; j < count; j++)
            (strikes[j], deviations[j]) =
                (all[open[j]].Strike, double.Clamp(all[open[j]].Deviation, 1e-4, EarlyExercise.GreatestDeviation));
        deviations.CopyTo(scratch[(2 * count)..]);
        double step = SpotBump * double.Min(Robust.Median(scratch.Slice(2 * count, count)), 1), rise = anchors.CarryReach / 2;
        double growth = path.Growth();
        if (!(anchors.LastMove < step / 2 && Along(path, -step, growth).Forward > path.Forward / 2))
            return;

        var (lowest, highest) = AmericanBatch.Range(deviations);
        var solver =
            new Bumps(Batch.Exercise, type, strikes, deviations, (double.Max(lowest, highest / 30), highest), scratch[(2 * count)..]);
        var here = solver.At(0, path, 1);
        var wilder = solver.At(1, path, 1 + DeviationBump);
        var up = solver.At(2, Along(path, step, growth), 1);
        var down = solver.At(3, Along(path, -step, growth), 1);
        var grown = solver.At(4, Along(path, 0, growth + rise), 1);
        var dearer = solver.At(5, path with { Discount = path.Discount * double.Exp(-rise) }, 1);
        anchors.Reserve();
        for (int j = 0; j < count; j++)
        {
            double vega = wilder.Europeans[j] - here.Europeans[j];
            double gearing = vega > PremiumAnchor.Tolerance / 10 ? 1 + (wilder.Premiums[j] - here.Premiums[j]) / vega : 1;
            gearing = (float)double.Clamp(gearing, LeastGearing, 10);
            double level = here.Rest(j, gearing), above = up.Rest(j, gearing), below = down.Rest(j, gearing);
            anchors[all[open[j]].Slot] = new PremiumAnchor(
                (float)strikes[j], (float)deviations[j], anchors.Carry,
                (float)(ReachInBumps * double.Min(step, 2 * SpotBump * deviations[j])),
                (float)gearing, (float)level, (float)((above - below) / (2 * step)),
                (float)((above - 2 * level + below) / (2 * step * step)),
                (float)((grown.Rest(j, gearing) - level) / rise), (float)((dearer.Rest(j, gearing) - level) / rise));
        }
    }

    private static CarryPath Along(in CarryPath path, double logMove, double growth) =>
        CarryPath.FromSpot(path.Years, path.Spot * double.Exp(logMove), path.Discount, growth, path.Dividends) with
        {
            Events = path.Events,
        };

    /// <summary>Undiscounted prices over the strike.</summary>
    private readonly ref struct Solved(Span<double> europeans, Span<double> premiums)
    {
        public Span<double> Europeans { get; } = europeans;

        public Span<double> Premiums { get; } = premiums;

        public double Rest(int option, double gearing) => Premiums[option] + (1 - gearing) * Europeans[option];
    }

    /// <summary>Solves some options at several carries, each into a part of its own of the working space.</summary>
    private readonly ref struct Bumps(
        EarlyExercise exercise, OptionType type, Span<double> strikes, Span<double> deviations, (double Low, double High) range,
        Span<double> room)
    {
        private readonly Span<double> strikes = strikes, deviations = deviations, room = room;

        public Solved At(int part, scoped in CarryPath path, double deviationShare)
        {
            int count = strikes.Length;
            var solved = new Solved(room.Slice((1 + 2 * part) * count, count), room.Slice((2 + 2 * part) * count, count));
            Span<double> ks = room[..count], bumped = stackalloc double[int.Min(count, 256)];
            exercise.Prepare(type, path, range.Low, range.High * (1 + DeviationBump), AmericanBatch.Nodes(range.Low, range.High));
            for (int start = 0; start < count; start += bumped.Length)
            {
                int length = int.Min(bumped.Length, count - start);
                for (int j = 0; j < length; j++)
                    (ks[j], bumped[j]) = (double.Log(strikes[start + j] / path.Forward), deviationShare * deviations[start + j]);
                exercise.Evaluate(
                    ks[..length], bumped[..length], solved.Europeans.Slice(start, length), solved.Premiums.Slice(start, length));
            }

            for (int j = 0; j < count; j++)
            {
                double moneyness = strikes[j] / path.Forward;
                solved.Europeans[j] = (solved.Europeans[j] + Intrinsic(type, moneyness)) / moneyness;
                solved.Premiums[j] /= moneyness;
            }

            return solved;
        }
    }

    private readonly ref struct BlackKernel(ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations, Span<double> values) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> ks = ks, deviations = deviations;
        private readonly Span<double> values = values;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T> => UnitBlack.Price(T.Load(ks, index), T.Load(deviations, index)).Store(values, index);
    }
}
