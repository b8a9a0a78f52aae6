using StreamPricer.Math.American;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Carry;

/// <summary>
/// How some pairs' <see cref="NetPremiums"/> change with the carry. Their deviations change too, so that the cheap options keep their
/// prices: change = change at a fixed deviation − (net premium's vega / cheap option's vega) × the cheap option's change.
/// It is working space.
/// </summary>
internal sealed class PairSlopes
{
    private const double DeviationBump = 0.02;

    [ThreadStatic]
    private static PairSlopes? own;

    private readonly EarlyExercise onGrid = new(Resolution.Rough), onBoundary = new(Resolution.Bulk);
    private Pair[] pairs = [];
    private double[] strikes = [], deviations = [], europeans = [], premiums = [];
    private int count;
    private bool isOnGrid;

    public static PairSlopes Shared => own ??= new();

    public void Begin(int capacity, bool isOnGrid)
    {
        (count, this.isOnGrid) = (0, isOnGrid);
        if (pairs.Length >= capacity)
            return;
        pairs = new Pair[2 * capacity];
        (strikes, deviations, europeans, premiums) = (Column(), Column(), Column(), Column());

        double[] Column() => new double[pairs.Length];
    }

    public void Add(in OptionQuote call, in OptionQuote put, OptionType cheap, double deviation) => pairs[count++] = new Pair
    {
        Strike = call.Contract.Strike,
        Deviation = double.Min(deviation, EarlyExercise.GreatestDeviation),
        Cheap = cheap,
        IsEarly = (call.Contract.Exercise == ExerciseStyle.American, put.Contract.Exercise == ExerciseStyle.American),
    };

    /// <summary>Sets the carry that changes are measured from.</summary>
    public void StartAt(in CarryPath path)
    {
        Price(path, 1);
        foreach (ref var pair in pairs.AsSpan(0, count))
            pair.Start = pair.Priced;
        Price(path, 1 + DeviationBump);
        foreach (ref var pair in pairs.AsSpan(0, count))
        {
            double vega = pair.Priced.Cheap - pair.Start.Cheap;
            pair.Gearing = vega > 1e-12 * pair.Strike ? double.Clamp((pair.Priced.Net - pair.Start.Net) / vega, -2, 2) : 0;
        }
    }

    /// <summary>Each pair's change on the way to a carry, in cash.</summary>
    public void ChangesTo(in CarryPath path, Span<double> changes)
    {
        Price(path, 1);
        for (int i = 0; i < count; i++)
            changes[i] = pairs[i].Priced.Net - pairs[i].Start.Net - pairs[i].Gearing * (pairs[i].Priced.Cheap - pairs[i].Start.Cheap);
    }

    private void Price(in CarryPath path, double deviationShare)
    {
        for (int i = 0; i < count; i++)
            (strikes[i], deviations[i], pairs[i].Priced) = (pairs[i].Strike, deviationShare * pairs[i].Deviation, default);
        foreach (var type in (ReadOnlySpan<OptionType>)[OptionType.Call, OptionType.Put])
        {
            (isOnGrid ? onGrid : onBoundary).Price(
                type, path, strikes.AsSpan(0, count), deviations.AsSpan(0, count), europeans.AsSpan(0, count), premiums.AsSpan(0, count));
            for (int i = 0; i < count; i++)
            {
                ref var pair = ref pairs[i];
                double premium = (type == OptionType.Call ? pair.IsEarly.Call : pair.IsEarly.Put) ? premiums[i] : 0;
                pair.Priced.Net += Payoff.Sign(type) * premium;
                if (type == pair.Cheap)
                    pair.Priced.Cheap = europeans[i] + premium;
            }
        }
    }

    private struct Pair
    {
        public double Strike, Deviation, Gearing;
        public OptionType Cheap;
        public (bool Call, bool Put) IsEarly;

        /// <summary>The net premium and the cheap option's price.</summary>
        public (double Net, double Cheap) Start, Priced;
    }
}
