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
internal static class NetPremiums
{
    [ThreadStatic]
    private static double[]? numbers;

    /// <param name="quotes">An expiry's quotes.</param>
    /// <param name="pairs">Some of its pairs.</param>
    /// <param name="path">The carry to try.</param>
    /// <param name="money">Calls give the vol from this strike up. At the spot, that is never an option exercised at once.</param>
    /// <param name="net">Gets each pair's net premium, in cash.</param>
    /// <param name="anchors">Two slots for each pair, already moved to the carry, if they are kept.</param>
    public static void Evaluate(
        ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<ParityPair> pairs, in CarryPath path, double money, Span<double> net,
        PremiumAnchors? anchors = null)
    {
        int count = pairs.Length;
        numbers ??= [];
        var scratch = Buffers.Take(ref numbers, 3 * count);
        Span<double> ks = scratch[..count], mids = scratch.Slice(count, count), deviations = scratch.Slice(2 * count, count);
        double prepaid = path.Discount * path.Forward;
        for (int i = 0; i < count; i++)
        {
            ref readonly var quote = ref quotes[pairs[i].Index + (int)Cheap(quotes, pairs[i], money)];
            double moneyness = EuropeanBands.Moneyness(quote, 1 / path.Forward);
            var (bid, ask) = EuropeanBands.TimeValues(quote, moneyness, 1 / prepaid);
            double ceiling = double.Min(moneyness, 1);
            (ks[i], mids[i]) = (double.Log(moneyness), double.Clamp((bid + ask) / 2, 1e-12 * ceiling, 0.99 * ceiling));
        }

        UnitBlack.Deviations(ks, mids, deviations);
        net.Clear();

        // The cheap options give the deviations, and their own premiums with them. The others are then priced at those.
        var solver = AnchoredPrices.Shared;
        foreach (bool cheap in (ReadOnlySpan<bool>)[true, false])
        {
            foreach (var type in (ReadOnlySpan<OptionType>)[OptionType.Call, OptionType.Put])
            {
                if (solver.NeverPays(type, path))
                    continue;
                var prices = solver.Take(count);
                int taken = 0;
                for (int i = 0; i < count; i++)
                {
                    var option = quotes[pairs[i].Index + (int)type].Contract;
                    if (option.Exercise == ExerciseStyle.American && Cheap(quotes, pairs[i], money) == type == cheap)
                        prices[taken++] = new SlotPrice(2 * i + (int)type, option.Strike, ks[i], mids[i], deviations[i]);
                }

                if (cheap)
                    solver.Invert(type, path, prices[..taken], anchors);
                else
                    solver.Premiums(type, path, prices[..taken], anchors);
                foreach (var (slot, _, k, value, deviation) in prices[..taken])
                {
                    deviations[slot / 2] = deviation;
                    net[slot / 2] += Payoff.Sign(type) * prepaid * (cheap ? value - UnitBlack.Price(k, deviation) : value);
                }
            }
        }
    }

    private static OptionType Cheap(ReadOnlySpan<OptionQuote> quotes, in ParityPair pair, double money) =>
        quotes[pair.Index].Contract.Strike < money ? OptionType.Put : OptionType.Call;
}
