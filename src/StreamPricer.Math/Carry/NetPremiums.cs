using StreamPricer.Math.American;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Inversion;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Carry;

/// <summary>
/// By how much early exercise breaks parity at each strike: the call's premium less the put's, both at the vol that the
/// out-of-the-money one's mid implies.
/// </summary>
internal sealed class NetPremiums
{
    private const int BoundaryDeviations = 4;

    private readonly AmericanBatch[] batches = [new(), new()];
    private double[] numbers = [];

    /// <summary>Working space that is free between calls.</summary>
    public AmericanBatch Batch => batches[0];

    /// <param name="quotes">An expiry's quotes.</param>
    /// <param name="pairs">Some of its pairs.</param>
    /// <param name="path">The carry to try.</param>
    /// <param name="money">Calls give the vol from this strike up. At the spot, that is never an option exercised at once.</param>
    /// <param name="net">Gets each pair's net premium, in cash.</param>
    public void Evaluate(
        ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<ParityPair> pairs, in CarryPath path, double money, Span<double> net)
    {
        int count = pairs.Length;
        var scratch = Buffers.Take(ref numbers, 5 * count);
        Span<double> ks = scratch[..count], mids = scratch.Slice(count, count), deviations = scratch.Slice(2 * count, count);
        double prepaid = path.Discount * path.Forward;
        for (int i = 0; i < count; i++)
        {
            ref readonly var quote = ref OutOfTheMoney(quotes, pairs[i], money);
            double moneyness = EuropeanBands.Moneyness(quote, 1 / path.Forward);
            var (bid, ask) = EuropeanBands.TimeValues(quote, moneyness, 1 / prepaid);
            double ceiling = double.Min(moneyness, 1);
            (ks[i], mids[i]) = (double.Log(moneyness), double.Clamp((bid + ask) / 2, 1e-12 * ceiling, 0.99 * ceiling));
        }

        UnitBlack.Deviations(ks, mids, deviations);
        var (lowest, highest) = AmericanBatch.Range(deviations);
        lowest = double.Max(0.7 * lowest, highest / 30);

        net.Clear();
        foreach (var type in (ReadOnlySpan<OptionType>)[OptionType.Call, OptionType.Put])
        {
            var batch = batches[(int)type];
            batch.Begin(type, path, count);
            for (int i = 0; i < count && !batch.Exercise.NeverPays; i++)
            {
                if (OutOfTheMoney(quotes, pairs[i], money).Contract is { Exercise: ExerciseStyle.American } option && option.Type == type)
                    batch.Add(i, ks[i], mids[i], deviations[i]);
            }

            batch.Solve(lowest, highest, BoundaryDeviations);
            for (int j = 0; j < batch.Count; j++)
                deviations[batch.Tags[j]] = batch.Deviations[j];
        }

        Span<double> europeans = scratch.Slice(3 * count, count), premiums = scratch.Slice(4 * count, count);
        foreach (var type in (ReadOnlySpan<OptionType>)[OptionType.Call, OptionType.Put])
        {
            if (batches[(int)type].Exercise.NeverPays)
                continue;
            batches[(int)type].Exercise.Evaluate(ks, deviations, europeans, premiums);
            for (int i = 0; i < count; i++)
            {
                if (quotes[pairs[i].Index + (int)type].Contract.Exercise == ExerciseStyle.American)
                    net[i] += Payoff.Sign(type) * prepaid * premiums[i];
            }
        }
    }

    private static ref readonly OptionQuote OutOfTheMoney(ReadOnlySpan<OptionQuote> quotes, in ParityPair pair, double money) =>
        ref quotes[pair.Index + (quotes[pair.Index].Contract.Strike < money ? 1 : 0)];
}
