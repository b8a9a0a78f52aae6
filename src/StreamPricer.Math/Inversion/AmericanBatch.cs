using StreamPricer.Math.American;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Inversion;

/// <summary>Prices of American options of one type and expiry, gathered to be inverted together.</summary>
internal sealed class AmericanBatch
{
    // Most answers lie between this share of the least European deviation, and the greatest or this much.
    private const double LowestShare = 0.4;
    private const double UsualHighest = 2;

    private readonly AmericanInversion inversion;
    private double[] ks = [], values = [], deviations = [], starts = [], strayNumbers = [];
    private int[] tags = [];
    private InversionStart[] hints = [];
    private OptionType type;

    public AmericanBatch() => inversion = new AmericanInversion(Exercise);

    public EarlyExercise Exercise { get; } = new(Resolution.Bulk);

    public int Count { get; private set; }

    public ReadOnlySpan<double> LogStrikes => ks.AsSpan(0, Count);

    public ReadOnlySpan<double> Values => values.AsSpan(0, Count);

    public Span<double> Deviations => deviations.AsSpan(0, Count);

    /// <summary>What the caller knows each price by.</summary>
    public ReadOnlySpan<int> Tags => tags.AsSpan(0, Count);

    /// <summary>Starts a batch on the carry that <see cref="Exercise"/> has.</summary>
    public void Begin(OptionType type, int capacity)
    {
        (this.type, Count) = (type, 0);
        Buffers.Take(ref hints, capacity);
        Buffers.Take(ref ks, capacity);
        Buffers.Take(ref values, capacity);
        Buffers.Take(ref deviations, capacity);
        Buffers.Take(ref tags, capacity);
        Exercise.Prepare(type, 1, 1, 1);
    }

    public void Add(int tag, double k, double value, double europeanDeviation, InversionStart start = default)
    {
        (tags[Count], ks[Count], values[Count], deviations[Count], hints[Count]) = (tag, k, value, europeanDeviation, start);
        Count++;
    }

    /// <summary>Turns the European deviations into American ones. The few that the first boundary does not cover get a second.</summary>
    public void Solve()
    {
        var europeans = Buffers.Take(ref starts, Count);
        Deviations.CopyTo(europeans);
        var (lowest, highest) = Range(europeans);
        (lowest, highest) = (LowestShare * double.Min(lowest, UsualHighest), double.Min(highest, UsualHighest));
        Solve(lowest, highest, Nodes(lowest, highest));
        if (Exercise.IsOnGrid)
            return;

        int strays = 0;
        Span<double> scratch = Buffers.Take(ref strayNumbers, 3 * Count), strayKs = scratch[..Count];
        Span<double> strayValues = scratch.Slice(Count, Count), found = scratch[(2 * Count)..];
        for (int i = 0; i < Count; i++)
        {
            if (!IsStray(i))
                continue;
            (strayKs[strays], strayValues[strays], found[strays]) = (ks[i], values[i], deviations[i]);
            europeans[strays++] = europeans[i];
        }

        if (strays == 0)
            return;
        var (least, greatest) = Range(found[..strays]);
        Exercise.Prepare(type, least / 1.5, greatest * 1.5, Nodes(least / 1.5, greatest * 1.5));
        inversion.Solve(strayKs[..strays], strayValues[..strays], europeans[..strays]);
        for (int i = 0, next = 0; i < Count; i++)
            deviations[i] = IsStray(i) ? europeans[next++] : deviations[i];

        bool IsStray(int i) => deviations[i] < lowest || (deviations[i] > highest && double.IsFinite(deviations[i]));
    }

    /// <summary>The same, with the boundary solved at <paramref name="count"/> deviations of a given range.</summary>
    public void Solve(double lowest, double highest, int count)
    {
        Exercise.Prepare(type, lowest, highest, count);
        inversion.Solve(LogStrikes, Values, Deviations, hints);
    }

    public static (double Lowest, double Highest) Range(ReadOnlySpan<double> deviations)
    {
        double lowest = double.PositiveInfinity, highest = 0;
        foreach (double deviation in deviations)
            (lowest, highest) = (double.MinNative(lowest, deviation), double.MaxNative(highest, deviation));
        return (lowest, highest);
    }

    public static int Nodes(double lowest, double highest) =>
        int.Clamp((int)(3.5 + 2.5 * double.Log(highest / lowest)), 3, BoundaryPremium.MaxDeviations);
}
