using System.Runtime.CompilerServices;
using StreamPricer.Math.American;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Calibration.Inversion;

/// <summary>A price of an American option, or the deviation at which one is wanted.</summary>
/// <param name="Slot">Its place among the expiry's <see cref="PremiumAnchors"/>.</param>
/// <param name="Strike">In cash.</param>
/// <param name="K">ln(strike / forward).</param>
/// <param name="Value">In <see cref="EarlyExercise"/>'s units.</param>
/// <param name="Deviation">The European deviation that goes with it.</param>
internal record struct SlotPrice(int Slot, double Strike, double K, double Value, double Deviation = 0)
{
    /// <summary>The error that an anchor may leave, as a share of the strike.</summary>
    public float Tolerance { get; init; } = (float)PremiumAnchor.Tolerance;
}

/// <summary>
/// Turns the values of one expiry's calls or puts into deviations and back: from their anchors where those hold, else by solving from
/// where the anchors point. Each solve mends its anchor.
/// </summary>
internal sealed class AnchoredPrices
{
    /// <summary>New slopes cost eight solves, which lanes make cheap only for so many at once.</summary>
    private const int LeastToAnchor = 6;

    [ThreadStatic]
    private static AnchoredPrices? own;

    private readonly AnchorLayer layer = new();
    private readonly AmericanInversion inversion = new();
    private double[] ks = [], deviations = [], europeans = [], rests = [], before = [];
    private int[] open = [], anchored = [];
    private InversionStart[] starts = [];
    private SlotPrice[] prices = [];
    private CarryPath path;
    private PremiumAnchors? anchors;

    /// <summary>The thread's own: it is only working space, and thousands of underlyings need not each hold some.</summary>
    public static AnchoredPrices Shared => own ??= new();

    public EarlyExercise Exercise { get; } = new(Resolution.Bulk);

    /// <summary>Room for a caller's prices.</summary>
    public Span<SlotPrice> Take(int count) => Buffers.Take(ref prices, count);

    /// <summary>Sets the carry of the calls that follow, and moves the anchors to it, if any are kept.</summary>
    public void Begin(in CarryPath path, PremiumAnchors? anchors = null, int slots = 0)
    {
        (this.path, this.anchors) = (path, anchors);
        Exercise.Carry.Set(path);
        anchors?.MoveTo(path, Exercise.Carry, slots);
    }

    public bool NeverPays(OptionType type)
    {
        Exercise.Prepare(type, 1, 1, 1);
        return Exercise.NeverPays;
    }

    /// <summary>Sets each one's deviation to that which gives its value: infinity if none is high enough.</summary>
    public void Invert(OptionType type, Span<SlotPrice> all)
    {
        var left = FromAnchors(type, all, inverting: true);
        if (left.IsEmpty)
            return;

        for (int j = 0; j < left.Length; j++)
        {
            var (_, strike, k, value, _) = all[left[j]];
            double moneyness = strike / path.Forward;
            (ks[j], europeans[j]) = (k, EuropeanBands.HasCeiling(value, moneyness) ? value : 2 * double.Min(moneyness, 1));
        }

        UnitBlack.Deviations(ks.AsSpan(0, left.Length), europeans.AsSpan(0, left.Length), deviations);
        for (int j = 0; j < left.Length; j++)
            (europeans[j], starts[j]) = (all[left[j]].Value, starts[left[j]]);
        inversion.Solve(Exercise, type, ks.AsSpan(0, left.Length), europeans, deviations.AsSpan(0, left.Length), starts);
        for (int j = 0; j < left.Length; j++)
            all[left[j]].Deviation = deviations[j];
        Mend(type, all, left, inverting: true);
    }

    /// <summary>Sets each one's value to its early-exercise premium at its deviation.</summary>
    public void Premiums(OptionType type, Span<SlotPrice> all)
    {
        var left = FromAnchors(type, all, inverting: false);
        if (left.IsEmpty)
            return;

        for (int j = 0; j < left.Length; j++)
            (ks[j], deviations[j]) = (all[left[j]].K, all[left[j]].Deviation);
        Exercise.Prepare(type, deviations.AsSpan(0, left.Length));
        Exercise.Evaluate(
            ks.AsSpan(0, left.Length), deviations.AsSpan(0, left.Length), europeans.AsSpan(0, left.Length), rests.AsSpan(0, left.Length));
        for (int j = 0; j < left.Length; j++)
            all[left[j]].Value = rests[j];
        Mend(type, all, left, inverting: false);
    }

    /// <summary>The anchor's line, less the intrinsic value on both sides and on a forward of 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Rest(OptionType type, in PremiumAnchor anchor, in CarryPoint carry, double moneyness) =>
        moneyness * anchor.Rest(carry) + (anchor.Gearing - 1.0) * double.MaxNative(Payoff.Sign(type) * (1 - moneyness), 0);

    /// <returns>The rising places of those that must be solved.</returns>
    private Span<int> FromAnchors(OptionType type, Span<SlotPrice> all, bool inverting)
    {
        int tried = Predict(type, all, inverting), left = 0;
        for (int i = 0, j = 0; i < all.Length; i++)
        {
            if (j == tried || anchored[j] != i)
            {
                (starts[i], open[left++]) = (default, i);
                continue;
            }

            ref var price = ref all[i];
            ref readonly var anchor = ref anchors![price.Slot];
            double deviation = deviations[j], change = (europeans[j] - before[j]) * path.Forward / price.Strike;

            // Next to exercise a tiny change of the price is a large one of the deviation, so the last is better left as it was.
            double error = anchor.Error(anchors.Carry, deviation, change, anchors.CarryBump);
            if (inverting && anchor.Gearing < 0.5
                && double.Abs(anchor.Gearing * change) + anchor.Error(anchors.Carry, anchor.Deviation, 0, anchors.CarryBump) is var kept
                && kept < error)
            {
                (deviation, error) = (anchor.Deviation, kept);
            }

            if (!(error < price.Tolerance && anchors.Reaches(anchor, deviation)))
            {
                double slopeError = anchor.GearingError(anchor.Drift(anchors.Carry, deviation) + 0.02) / anchor.Gearing;
                (starts[i], open[left++]) = (new InversionStart(deviation, anchor.Gearing, slopeError), i);
            }
            else if (inverting)
            {
                price.Deviation = deviation;
            }
            else
            {
                price.Value = double.MaxNative((anchor.Gearing - 1.0) * europeans[j] + rests[j], 0);
            }

            j++;
        }

        return open.AsSpan(0, left);
    }

    /// <summary>Works out what their anchors say of the prices that have one, and says how many those are.</summary>
    private int Predict(OptionType type, ReadOnlySpan<SlotPrice> all, bool inverting)
    {
        if (open.Length < all.Length)
        {
            int room = 2 * all.Length;
            (ks, deviations, europeans) = (new double[room], new double[room], new double[room]);
            (rests, before) = (new double[room], new double[room]);
            (open, anchored, starts) = (new int[room], new int[room], new InversionStart[room]);
        }

        int tried = 0;
        double perForward = 1 / path.Forward;
        for (int i = 0; i < all.Length && anchors is not null; i++)
        {
            ref readonly var price = ref all[i];
            if (!anchors.Has(price.Slot, type, price.Strike))
                continue;

            ref readonly var anchor = ref anchors[price.Slot];
            double moneyness = price.Strike * perForward, ceiling = double.MinNative(moneyness, 1);
            double rest = rests[tried] = Rest(type, anchor, anchors.Carry, moneyness);
            europeans[tried] = double.MinNative(double.MaxNative((price.Value - rest) / anchor.Gearing, 1e-14 * ceiling), 0.99 * ceiling);
            (ks[tried], before[tried], deviations[tried], anchored[tried++]) = (price.K, anchor.Deviation, price.Deviation, i);
        }

        Lanes.Run(new BlackKernel(ks, before, before), tried);
        if (inverting)
            UnitBlack.Deviations(ks.AsSpan(0, tried), europeans.AsSpan(0, tried), deviations);
        else
            Lanes.Run(new BlackKernel(ks, deviations, europeans), tried);
        return tried;
    }

    /// <summary>Takes anchors through the prices just solved. Those that have none within reach get new ones, if they are many.</summary>
    private void Mend(OptionType type, ReadOnlySpan<SlotPrice> all, ReadOnlySpan<int> solved, bool inverting)
    {
        if (anchors is null)
            return;

        int adrift = 0;
        foreach (int i in solved)
        {
            if (!(anchors.Has(all[i].Slot, type, all[i].Strike) && anchors.Reaches(anchors[all[i].Slot], all[i].Deviation)))
                anchored[adrift++] = i;
        }

        if (adrift >= int.Min(LeastToAnchor, (all.Length + 1) / 2))
            layer.Lay(type, path, all, anchored.AsSpan(0, adrift), anchors);

        foreach (int i in solved)
        {
            var (slot, strike, k, value, deviation) = all[i];
            if (!anchors.Has(slot, type, strike) || !(deviation is > 0 and < EarlyExercise.GreatestDeviation))
                continue;
            ref var anchor = ref anchors[slot];
            double moneyness = strike / path.Forward, european = UnitBlack.Price(k, deviation);
            double miss = value + (inverting ? 0 : european) - anchor.Gearing * european - Rest(type, anchor, anchors.Carry, moneyness);
            anchor = anchor with { Level = (float)(anchor.Level + miss / moneyness), Solved = anchors.Carry, Deviation = (float)deviation };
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
