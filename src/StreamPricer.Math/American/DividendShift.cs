using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.American;

/// <summary>Reads a <see cref="Sheet{T}"/>'s values at each node's spot less a dividend, from four-node cubics.</summary>
internal static class DividendShift<T>
    where T : struct, ILanes<T>
{
    /// <summary>Up to this y, three terms of ln((1 + y) / (1 − y)) leave 3e-8.</summary>
    private const double SeriesReach = 0.1;

    /// <summary>A cubic serves this far outside its middle cell, so that lanes on either side of a node need not part.</summary>
    private const double Overhang = 0.01;

    /// <summary>
    /// Each node's place once the dividend is paid. Its exp(s z) is multiplied by (1 − share / (martingale exp(s z))) / (1 − share).
    /// </summary>
    /// <param name="spots">exp(s z).</param>
    /// <param name="logSpacing">The logarithm of one over the one before.</param>
    /// <param name="share">The dividend, over the spot's expected value before it.</param>
    /// <param name="martingale">exp(−s² u/2).</param>
    /// <param name="places">Gets the places.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Locate(ReadOnlySpan<T> spots, T logSpacing, double share, T martingale, Span<T> places)
    {
        T drop = share / martingale, perSpacing = 1 / logSpacing;
        Series(spots, perSpacing + perSpacing, share, drop, places);

        // y is monotonic, so the series can fail only at the two ends.
        int first = 0, end = spots.Length;
        for (; first < end && IsBeyondSeries(spots[first], share, drop); first++)
            places[first] = first + perSpacing * LogFactor(spots[first], share, drop);
        for (; end > first && IsBeyondSeries(spots[end - 1], share, drop); end--)
            places[end - 1] = end - 1 + perSpacing * LogFactor(spots[end - 1], share, drop);
    }

    /// <summary>
    /// The lanes' places mostly lie in one cell, the one after the last node's. Where they do not, each of their cells' cubics is worked
    /// out for all lanes, which is quicker than gathering. The European values replace the places.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Interpolate(ReadOnlySpan<T> americans, ReadOnlySpan<T> europeans, Span<T> places, Span<T> held)
    {
        for (int j = 0, lowest = 1, highest = americans.Length - 3; j < places.Length; j++)
        {
            int along = Along(americans[lowest..], europeans[lowest..], lowest + 1, places[j..], held[j..]);
            if ((j += along) == places.Length)
                return;

            T place = T.Min(T.Max(places[j], 0), places.Length - 1);
            for (lowest += along; lowest < highest && !T.Any(T.LessThan(place, lowest + 1));)
                lowest++;
            var cubic = new Cubic(place - lowest);
            (held[j], places[j]) = (cubic.Through(in americans[lowest]), cubic.Through(in europeans[lowest]));
            for (int node = lowest + 1; node <= highest && T.LessThan(node, place) is var beyond && T.Any(beyond); node++)
            {
                cubic = new Cubic(place - node);
                held[j] = T.Select(beyond, cubic.Through(in americans[node]), held[j]);
                places[j] = T.Select(beyond, cubic.Through(in europeans[node]), places[j]);
            }
        }
    }

    /// <summary>The factor is (1 + y) / (1 − y).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Y(T spot, T share, T drop) => (share * spot - drop) / (spot + spot - T.MultiplyAdd(share, spot, drop));

    private static bool IsBeyondSeries(in T spot, double share, in T drop) => T.Any(T.LessThan(SeriesReach, T.Abs(Y(spot, share, drop))));

    private static T LogFactor(in T spot, double share, in T drop) => T.Log(T.Max((1 - drop / spot) / (1 - share), 1e-30));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Series(ReadOnlySpan<T> spots, in T perHalfLog, double share, in T drop, Span<T> places)
    {
        T node = 0, paid = share;
        for (int j = 0; j < spots.Length; j++, node += 1)
        {
            T y = Y(spots[j], paid, drop), square = y * y;
            places[j] = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(square, 1.0 / 5, 1.0 / 3), square * y, y), perHalfLog, node);
        }
    }

    /// <summary>Interpolates for as long as each place lies in the cell after the last's, starting with the spans' second.</summary>
    /// <returns>How many did.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int Along(ReadOnlySpan<T> americans, ReadOnlySpan<T> europeans, int node, Span<T> places, Span<T> held)
    {
        int count = int.Min(places.Length, americans.Length - 3), j = 0;
        for (T start = node; j < count; j++, start += 1)
        {
            T x = places[j] - start;
            if (T.Any(T.LessThan(0.5 + Overhang, T.Abs(x - 0.5))))
                break;
            var cubic = new Cubic(x);
            held[j] = cubic.Through(in americans[j + 1]);
            places[j] = cubic.Through(in europeans[j + 1]);
        }

        return j;
    }

    /// <summary>Lagrange's weights at x, for values at −1, 1 and 2 less that at 0.</summary>
    private readonly struct Cubic
    {
        private readonly T before, after, beyond;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Cubic(T x)
        {
            T bend = x * T.MultiplyAdd(x, 1.0 / 6, -1.0 / 6);
            before = bend * (2 - x);
            beyond = T.MultiplyAdd(bend, x, bend);
            after = T.MultiplyAdd(beyond, -2, x + before);
        }

        /// <summary>Takes the value at 0, which has the others beside it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Through(in T value)
        {
            ref T own = ref Unsafe.AsRef(in value);
            T sum = T.MultiplyAdd(before, Unsafe.Add(ref own, -1) - own, beyond * (Unsafe.Add(ref own, 2) - own));
            return own + T.MultiplyAdd(after, Unsafe.Add(ref own, 1) - own, sum);
        }
    }
}
