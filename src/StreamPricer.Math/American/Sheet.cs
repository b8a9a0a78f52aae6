using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.American;

/// <summary>
/// The American and European values of <see cref="ExerciseGrid"/> at one time, over evenly spaced z about 0.
/// Exercise lies towards the last node, so a put takes its deviation with a minus sign.
/// </summary>
internal ref struct Sheet<T>
    where T : struct, ILanes<T>
{
    public const int Arrays = 5;

    /// <summary>A value on a forward of 1 that is as good as none, and how many nodes one step can raise above it.</summary>
    private const double Negligible = 1e-11;
    private const int Spread = 12;

    private readonly Span<T> growths;
    private readonly double spacing;
    private readonly T deviation;
    private Span<T> american, european, americanWork, europeanWork;

    /// <summary>No node before this one has a value that is not negligible. Far out of the money, a put's have none.</summary>
    private int firstWorth;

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
    public readonly (T American, T European) At(int offset) =>
        (american[american.Length / 2 + offset], european[european.Length / 2 + offset]);

    /// <summary>Sets both values to the payoff of a put on <paramref name="scale"/> × exp(s z).</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void StartFromPut(T strike, T scale)
    {
        // Zeros would decay into denormal numbers, which some processors take a hundred times as long over.
        T change = spacing * T.Abs(deviation) * strike, least = typeof(T) == typeof(Singles) ? 1e-25 : 0;
        for (int j = 0; j < growths.Length; j++)
        {
            T payoff = CellAverage(strike - scale * growths[j], change) + least;
            american[j] = payoff;
            european[j] = payoff;
        }
    }

    /// <summary>Goes back in time by one step: v ← 2 (1 − Δ ∂²/4)⁻¹ v − v, and no less than exercise.</summary>
    /// <param name="half">How many nodes on either side of the middle are still needed.</param>
    /// <param name="decay">What <see cref="GridPlan"/> makes of its length Δ.</param>
    /// <param name="exercise">What exercise gives at its start: level + slope × exp(s z).</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Step(int half, double decay, in (T Level, T Slope) exercise)
    {
        var (first, count) = Worthwhile(half, exercise);
        ref T americans = ref american[first], europeans = ref european[first], spots = ref growths[first];
        ref T americanHalves = ref americanWork[0], europeanHalves = ref europeanWork[0];

        // The implicit half factors into two one-sided exponential averages, so it needs no division and no matrix.
        // Their two weights must add up to 1 exactly, whatever the precision.
        // Beyond either end the values are taken to go on in a line, whose average lags by so many nodes.
        T fresh = 1 - decay, kept = 1 - fresh;
        double lag = 1 / (1 - decay);
        T runningAmerican = americans - lag * (Unsafe.Add(ref americans, 1) - americans);
        T runningEuropean = europeans - lag * (Unsafe.Add(ref europeans, 1) - europeans);
        for (nint j = 0; j < count; j++)
        {
            runningAmerican = T.MultiplyAdd(kept, runningAmerican, fresh * Unsafe.Add(ref americans, j));
            runningEuropean = T.MultiplyAdd(kept, runningEuropean, fresh * Unsafe.Add(ref europeans, j));
            Unsafe.Add(ref americanHalves, j) = runningAmerican;
            Unsafe.Add(ref europeanHalves, j) = runningEuropean;
        }

        // The running values are twice those of mid-step. Flooring them on the way back is Brennan and Schwartz's exact projection.
        T level = exercise.Level, slope = exercise.Slope;
        fresh += fresh;
        runningAmerican = 2 * (runningAmerican + lag * (Unsafe.Add(ref americans, count - 1) - Unsafe.Add(ref americans, count - 2)));
        runningEuropean = 2 * (runningEuropean + lag * (Unsafe.Add(ref europeans, count - 1) - Unsafe.Add(ref europeans, count - 2)));
        for (nint j = count - 1; j >= 0; j--)
        {
            runningEuropean = T.MultiplyAdd(kept, runningEuropean, fresh * Unsafe.Add(ref europeanHalves, j));
            Unsafe.Add(ref europeans, j) = runningEuropean - Unsafe.Add(ref europeans, j);
            runningAmerican = T.MultiplyAdd(kept, runningAmerican, fresh * Unsafe.Add(ref americanHalves, j));
            runningAmerican = T.Max(runningAmerican, T.MultiplyAdd(Unsafe.Add(ref spots, j), slope, level) + Unsafe.Add(ref americans, j));
            Unsafe.Add(ref americans, j) = runningAmerican - Unsafe.Add(ref americans, j);
        }
    }

    /// <summary>Goes back over a dividend: each node takes the values at its spot less the dividend.</summary>
    /// <param name="half">As in <see cref="Step"/>.</param>
    /// <param name="share">The dividend, over the spot's expected value before it.</param>
    /// <param name="martingale">exp(−s² u/2).</param>
    public void UndoDividend(int half, double share, T martingale)
    {
        var (first, count) = Within(half);
        Span<T> americans = americanWork, europeans = europeanWork;
        var places = europeans.Slice(first, count);
        DividendShift<T>.Locate(growths.Slice(first, count), spacing * deviation, share, martingale, places);
        DividendShift<T>.Interpolate(american.Slice(first, count), european.Slice(first, count), places, americans.Slice(first, count));
        americanWork = american;
        europeanWork = european;
        american = americans;
        european = europeans;
        firstWorth = 0;
    }

    /// <summary>Lets the holder exercise now, as on the eve of a dividend, which leaves a kink.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Exercise(int half, in (T Level, T Slope) exercise)
    {
        var (first, count) = Within(half);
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

    /// <summary>The nodes within reach, but for those at the start that have no value and will get none in a step.</summary>
    private (int First, int Count) Worthwhile(int half, in (T Level, T Slope) exercise)
    {
        int lowest = growths.Length / 2 - half, end = lowest + 2 * half + 1, first = int.Max(firstWorth, lowest);
        while (first < end - 1 && !T.Any(T.LessThan(Negligible, american[first])))
            first++;
        first = int.Max(first - Spread, lowest);
        T gain = exercise.Level + T.Max(exercise.Slope * growths[lowest], exercise.Slope * growths[first]);
        firstWorth = T.Any(T.LessThan(0, gain)) ? lowest : first;
        return (firstWorth, end - firstWorth);
    }

    private readonly (int First, int Count) Within(int half) => (growths.Length / 2 - half, 2 * half + 1);
}
