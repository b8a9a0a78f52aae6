using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Simd;

namespace StreamPricer.Math.American;

/// <summary>
/// The American and European values of <see cref="ExerciseGrid"/> at one time, over evenly spaced z about 0.
/// Exercise lies towards the last node, so a put takes its deviation with a minus sign.
/// </summary>
internal readonly ref struct Sheet<T>
    where T : struct, ILanes<T>
{
    public const int Arrays = 5;

    /// <summary>Nodes kept beyond the reach, since a step's own reach is never nil.</summary>
    private const int Margin = 6;

    private readonly Span<T> growths, american, european, americanWork, europeanWork;
    private readonly double spacing;
    private readonly T deviation;

    public Sheet(Span<double> storage, int nodes, double spacing, T deviation)
    {
        var all = MemoryMarshal.Cast<double, T>(storage);
        growths = all[..nodes];
        american = all.Slice(nodes, nodes);
        european = all.Slice(2 * nodes, nodes);
        americanWork = all.Slice(3 * nodes, nodes);
        europeanWork = all.Slice(4 * nodes, nodes);
        (this.spacing, this.deviation) = (spacing, deviation);

        // From the middle outwards, so that rounding is least where the answer is read.
        T ratio = T.Exp(spacing * deviation), inverse = 1 / ratio, above = 1, below = 1;
        for (int j = 0; j <= nodes / 2; j++, above *= ratio, below *= inverse)
            (growths[nodes / 2 + j], growths[nodes / 2 - j]) = (above, below);
    }

    /// <summary>The values so many nodes from the middle.</summary>
    public (T American, T European) At(int offset) => (american[american.Length / 2 + offset], european[european.Length / 2 + offset]);

    /// <summary>Sets both values to the payoff of a put on <paramref name="scale"/> × exp(s z).</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void StartFromPut(T strike, T scale)
    {
        T change = spacing * T.Abs(deviation) * strike;
        for (int j = 0; j < growths.Length; j++)
        {
            T payoff = CellAverage(strike - scale * growths[j], change);
            american[j] = payoff;
            european[j] = payoff;
        }
    }

    /// <summary>Goes back in time by one step: v ← 2 (1 − Δ ∂²/4)⁻¹ v − v, and no less than exercise.</summary>
    /// <param name="variance">Its length Δ.</param>
    /// <param name="reach">How far from 0 the values are still needed.</param>
    /// <param name="exercise">What exercise gives at its start: level + slope × exp(s z).</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Step(double variance, double reach, in (T Level, T Slope) exercise)
    {
        var (first, count) = Within(reach);
        ref T americans = ref american[first], europeans = ref european[first], spots = ref growths[first];
        ref T americanHalves = ref americanWork[0], europeanHalves = ref europeanWork[0];

        // The implicit half factors into two one-sided exponential averages, so it needs no division and no matrix.
        // Their two weights must add up to 1 exactly, whatever the precision.
        double weight = variance / (4 * spacing * spacing), decay = 2 * weight / (1 + 2 * weight + double.Sqrt(1 + 4 * weight));
        T fresh = 1 - decay, kept = 1 - fresh, runningAmerican = americans, runningEuropean = europeans;
        for (nint j = 0; j < count; j++)
        {
            runningAmerican = T.MultiplyAdd(kept, runningAmerican, fresh * Unsafe.Add(ref americans, j));
            runningEuropean = T.MultiplyAdd(kept, runningEuropean, fresh * Unsafe.Add(ref europeans, j));
            Unsafe.Add(ref americanHalves, j) = runningAmerican;
            Unsafe.Add(ref europeanHalves, j) = runningEuropean;
        }

        // The running values are those of mid-step. Flooring them on the way back is Brennan and Schwartz's exact projection.
        T level = exercise.Level, slope = exercise.Slope, half = 0.5;
        for (nint j = count - 1; j >= 0; j--)
        {
            T floor = half * (Unsafe.Add(ref americans, j) + T.MultiplyAdd(slope, Unsafe.Add(ref spots, j), level));
            runningAmerican = T.Max(T.MultiplyAdd(kept, runningAmerican, fresh * Unsafe.Add(ref americanHalves, j)), floor);
            runningEuropean = T.MultiplyAdd(kept, runningEuropean, fresh * Unsafe.Add(ref europeanHalves, j));
            Unsafe.Add(ref americans, j) = runningAmerican + runningAmerican - Unsafe.Add(ref americans, j);
            Unsafe.Add(ref europeans, j) = runningEuropean + runningEuropean - Unsafe.Add(ref europeans, j);
        }
    }

    /// <summary>Goes back over a dividend: each node takes the values at its spot less the dividend, from four-node cubics.</summary>
    /// <param name="share">The dividend, over the spot's expected value before it.</param>
    /// <param name="martingale">exp(−s² u/2).</param>
    /// <param name="reach">As in <see cref="Step"/>.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void UndoDividend(double share, T martingale, double reach)
    {
        var (first, count) = Within(reach);
        Span<T> americans = american.Slice(first, count), europeans = european.Slice(first, count);
        Span<T> places = europeanWork[..count], held = americanWork[..count];
        T drop = share / martingale, perSpacing = 1 / (spacing * deviation), scale = 1 / (1 - share), middle = count / 2, last = count - 1;
        for (int j = 0; j < count; j++)
        {
            T place = T.MultiplyAdd(T.Log(T.Max((growths[first + j] - drop) * scale, 1e-30)), perSpacing, middle);
            places[j] = T.Min(T.Max(place, 0), last);
        }

        Interpolate(americans, europeans, places, held);
        places.CopyTo(europeans);
        held.CopyTo(americans);
    }

    /// <summary>Lets the holder exercise now, as on the eve of a dividend, which leaves a kink.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Exercise(double reach, in (T Level, T Slope) exercise)
    {
        var (first, count) = Within(reach);
        Span<T> americans = american.Slice(first, count), gains = americanWork[..count];
        for (int j = 0; j < count; j++)
            gains[j] = T.MultiplyAdd(exercise.Slope, growths[first + j], exercise.Level) - americans[j];
        for (int j = 0; j < count; j++)
            americans[j] += CellAverage(gains[j], 0.5 * T.Abs(gains[int.Min(j + 1, count - 1)] - gains[int.Max(j - 1, 0)]));
    }

    /// <summary>The mean of max(x, 0) over a cell across which x changes evenly, so that a kink counts wherever it lies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T CellAverage(T middle, T change)
    {
        T reach = 0.5 * change, top = middle + reach;
        return T.Select(T.LessThan(T.Abs(middle), reach), top * top / (change + change), T.Max(middle, 0));
    }

    /// <summary>
    /// The lanes' places lie within a node or two of each other, so each of those nodes' cubics is worked out for all lanes, which is
    /// quicker than gathering. The European values replace the places.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Interpolate(ReadOnlySpan<T> americans, ReadOnlySpan<T> europeans, Span<T> places, Span<T> held)
    {
        int lowest = 1, highest = americans.Length - 3;
        for (int j = 0; j < places.Length; j++)
        {
            T place = places[j];
            while (lowest < highest && !T.Any(T.LessThan(place, lowest + 1)))
                lowest++;
            held[j] = Cubic(americans.Slice(lowest - 1, 4), place - lowest);
            places[j] = Cubic(europeans.Slice(lowest - 1, 4), place - lowest);
            for (int node = lowest + 1; node <= highest && T.LessThan(node, place) is var beyond && T.Any(beyond); node++)
            {
                held[j] = T.Select(beyond, Cubic(americans.Slice(node - 1, 4), place - node), held[j]);
                places[j] = T.Select(beyond, Cubic(europeans.Slice(node - 1, 4), place - node), places[j]);
            }
        }
    }

    /// <summary>Through values at −1, 0, 1 and 2, in Newton's form.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Cubic(ReadOnlySpan<T> values, T x)
    {
        T rise = values[2] - values[1], bend = rise - (values[1] - values[0]), twist = values[3] - values[2] - rise - bend;
        T inner = T.MultiplyAdd(T.MultiplyAdd(x, 1.0 / 3, 1.0 / 3), twist, bend);
        return T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(x, 0.5, -0.5), inner, rise), x, values[1]);
    }

    private (int First, int Count) Within(double reach)
    {
        int half = int.Min((int)(reach / spacing) + Margin, growths.Length / 2);
        return (growths.Length / 2 - half, 2 * half + 1);
    }
}
